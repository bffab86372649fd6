#ifndef CREG_SEARCH_SEARCHER_H_
#define CREG_SEARCH_SEARCHER_H_

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "creg/options.h"
#include "creg/quantiser/quantiser.h"
#include "creg/search/code_scan.h"
#include "creg/search/range_search.h"
#include "creg/search/reranker.h"
#include "creg/search/sifting_reranker.h"
#include "creg/vector_store/space.h"

namespace creg {

// All that a search can score: the vectors, and their codes if they have any.
struct StoredVectors {
  const Space& space;
  const Quantiser* quantiser = nullptr;

  // The rows in memory by which copies are told.
  const RawRows& rows() const {
    return space.store().on_disk() ? static_cast<const RawRows&>(quantiser->codes())
                                   : space.store().rows();
  }
};

// Scores one query on the codes, which the vectors must have.
class Estimator {
 public:
  Estimator(const StoredVectors& vectors, const Query& query, QueryBuffer& buffer)
      : vectors_(vectors),
        query_(query),
        estimate_(vectors.quantiser->ScorerFor(query.values, buffer)) {}

  void operator()(const Batch& batch, float* out) const {
    estimate_(batch, out);
    if (query_.lift) vectors_.space.LiftProducts(query_, batch.rows, out);
  }

  // Whether the codes are of use for this query. With the vectors on disk there is no other way.
  bool is_useful() const { return !estimate_.query.foreign || vectors_.space.store().on_disk(); }

 private:
  StoredVectors vectors_;
  Query query_;
  Quantiser::Scorer estimate_;
};

// Finds the nearest vertices, with their exact distances, by way of the codes if there are any. The
// vectors are in memory. One object serves one search at a time.
class Searcher {
 public:
  // The arguments are those of RangeSearch::Run. On codes, the observer sees estimates.
  template <typename AnyGraph, typename AnyObserver = Observer>
  std::span<const Scored> Run(const AnyGraph& graph, const StoredVectors& vectors,
                              const Query& query, std::span<const Vertex> seeds, StoppingRule rule,
                              TraversalOptions options, AnyObserver&& observer = {}) {
    Begin(graph, vectors, query, seeds, rule, options);
    return Finish(graph, observer);
  }

  // The same in parts. Step() may be called until it gives false, and Finish() takes the steps that
  // are left. All that Begin() is given must last until then.
  template <typename AnyGraph>
  void Begin(const AnyGraph& graph, const StoredVectors& vectors, const Query& query,
             std::span<const Vertex> seeds, const StoppingRule& rule, TraversalOptions options) {
    work_ = {};
    task_.emplace(Task{vectors.space, query, seeds, rule, options});
    estimate_.reset();
    // Where all true distances are equal, estimates would give the search only noise to follow.
    if (vectors.quantiser != nullptr && !vectors.space.IsEquallyFarFromAll(query)) {
      if (!estimate_.emplace(vectors, query, coded_query_).is_useful()) estimate_.reset();
    }
    if (estimate_) {
      const size_t k = std::min(rule.k, graph.capacity());
      options.spare = SiftingReranker::FirstStageFor(k) - k;
      options.order = ResultSet::Order::kAny;
    }
    search_.Begin(graph, seeds, rule, options);
    stepping_ = true;
  }

  template <typename AnyGraph>
  bool Step(const AnyGraph& graph, auto& observer) {
    const auto score = [this](const Batch& batch, float* out) {
      estimate_ ? (*estimate_)(batch, out) : task_->space.Score(task_->query, batch, out);
    };
    return stepping_ = search_.Step(graph, score, observer);
  }

  template <typename AnyGraph>
  std::span<const Scored> Finish(const AnyGraph& graph, auto& observer) {
    const std::span<const Scored> traversed = EndTraversal(graph, observer);
    if (!estimate_) return traversed;
    auto& [space, query, seeds, rule, options] = *task_;
    const auto admits = [&](Vertex vertex) { return observer.Admits(vertex); };
    const std::span<const Scored> found = sifter_.Run(
        space.ScorerFor(query), {std::min(rule.k, graph.capacity()), rule.eps, traversed,
                                 search_.scored(), search_.distances(), admits});
    work_.distance_computations += sifter_.distance_computations();
    const size_t to_restart = work_.distance_computations + seeds.size() + found.size();
    if (!sifter_.blind() || to_restart > rule.max_distances) return found;

    // The codes cannot tell the nearest apart, so the search goes on from them on the vectors.
    seeds_.assign(seeds.begin(), seeds.end());
    for (const Scored one : found) seeds_.push_back(one.vertex());
    rule.max_distances -= work_.distance_computations;
    estimate_.reset();
    search_.Begin(graph, seeds_, rule, options);
    stepping_ = true;
    return EndTraversal(graph, observer);
  }

  // Finds the nearest k of `vertices` without a graph. The higher the eps, the more it reranks. It
  // gives nothing where there are no codes, or they are of no use.
  std::optional<std::span<const Scored>> ScanCodes(const StoredVectors& vectors, const Query& query,
                                                   std::span<const Vertex> vertices, size_t k,
                                                   float eps) {
    work_ = {};
    if (vectors.quantiser == nullptr) return std::nullopt;
    const Estimator estimate(vectors, query, coded_query_);
    if (!estimate.is_useful()) return std::nullopt;
    const std::span<const Scored> best =
        scan_.Run(vertices, estimate, SiftingReranker::FirstStageFor(k));
    const std::span<const Scored> found =
        sifter_.Run(vectors.space.ScorerFor(query),
                    {k, eps, best, vertices, scan_.estimates(), [](Vertex) { return true; }});
    work_.distance_computations = vertices.size() + sifter_.distance_computations();
    return sifter_.blind() ? std::nullopt : std::optional(found);
  }

  // What the last search cost.
  const SearchStats& work() const { return work_; }

  // These serve searches that are put together otherwise.
  RangeSearch& range_search() { return search_; }
  Reranker& reranker() { return reranker_; }
  QueryBuffer& coded_query() { return coded_query_; }

 private:
  struct Task {
    const Space& space;
    Query query;
    std::span<const Vertex> seeds;
    StoppingRule rule;
    TraversalOptions options;
  };

  template <typename AnyGraph>
  std::span<const Scored> EndTraversal(const AnyGraph& graph, auto& observer) {
    while (stepping_) Step(graph, observer);
    work_.distance_computations += search_.distance_computations();
    work_.hops += search_.hops();
    return search_.Results();
  }

  std::optional<Task> task_;
  std::optional<Estimator> estimate_;  // It is set while the traversal runs on the codes.
  bool stepping_ = false;
  RangeSearch search_;
  CodeScan scan_;
  SiftingReranker sifter_;
  Reranker reranker_;
  QueryBuffer coded_query_;
  std::vector<Vertex> seeds_;
  SearchStats work_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SEARCHER_H_
