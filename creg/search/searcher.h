#ifndef CREG_SEARCH_SEARCHER_H_
#define CREG_SEARCH_SEARCHER_H_

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "creg/options.h"
#include "creg/quantiser/quantiser.h"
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
    work_ = {};
    const auto exact = vectors.space.ScorerFor(query);
    // Where all true distances are equal, estimates would give the search only noise to follow.
    std::optional<Estimator> estimate;
    if (vectors.quantiser != nullptr && !vectors.space.IsEquallyFarFromAll(query)) {
      estimate.emplace(vectors, query, coded_query_);
    }
    if (estimate && estimate->is_useful()) {
      const size_t k = std::min(rule.k, graph.capacity());
      TraversalOptions on_codes = options;
      on_codes.spare = SiftingReranker::FirstStageFor(k) - k;
      const std::span<const Scored> best =
          Counted(search_.Run(graph, *estimate, seeds, rule, observer, on_codes));
      const auto admits = [&](Vertex vertex) { return observer.Admits(vertex); };
      const std::span<const Scored> found =
          sifter_.Run(exact, {k, rule.eps, best, search_.scored(), search_.distances(), admits});
      work_.distance_computations += sifter_.distance_computations();
      const size_t to_restart = work_.distance_computations + seeds.size() + found.size();
      if (!sifter_.blind() || to_restart > rule.max_distances) return found;

      // The codes cannot tell the nearest apart, so the search goes on from them on the vectors.
      seeds_.assign(seeds.begin(), seeds.end());
      for (const Scored one : found) seeds_.push_back(one.vertex());
      seeds = seeds_;
      rule.max_distances -= work_.distance_computations;
    }
    return Counted(search_.Run(graph, exact, seeds, rule, observer, options));
  }

  // What the last Run() cost.
  const SearchStats& work() const { return work_; }

  // These serve searches that are put together otherwise.
  RangeSearch& range_search() { return search_; }
  Reranker& reranker() { return reranker_; }
  QueryBuffer& coded_query() { return coded_query_; }

 private:
  std::span<const Scored> Counted(std::span<const Scored> results) {
    work_.distance_computations += search_.distance_computations();
    work_.hops += search_.hops();
    return results;
  }

  RangeSearch search_;
  SiftingReranker sifter_;
  Reranker reranker_;
  QueryBuffer coded_query_;
  std::vector<Vertex> seeds_;
  SearchStats work_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SEARCHER_H_
