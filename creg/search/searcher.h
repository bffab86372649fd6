#ifndef CREG_SEARCH_SEARCHER_H_
#define CREG_SEARCH_SEARCHER_H_

#include <algorithm>
#include <span>
#include <vector>

#include "creg/options.h"
#include "creg/quantiser/scalar_quantiser.h"
#include "creg/search/range_search.h"
#include "creg/search/reranker.h"
#include "creg/vector_store/space.h"

namespace creg {

// All that a search can score: the vectors, and their codes if they have any.
struct StoredVectors {
  const Space& space;
  const ScalarQuantiser* quantiser = nullptr;
};

// Finds the nearest vertices, with their exact distances, by way of the codes if there are any. The
// vectors are in memory. One object serves one search at a time.
class Searcher {
 public:
  // The arguments are those of RangeSearch::Run. On codes, the observer sees estimates.
  template <typename AnyGraph, typename AnyObserver = Observer>
  std::span<const Scored> Run(const AnyGraph& graph, const StoredVectors& vectors,
                              const Query& query, std::span<const Vertex> seeds, StoppingRule rule,
                              bool look_ahead, AnyObserver&& observer = {}) {
    work_ = {};
    const auto exact = vectors.space.ScorerFor(query);
    if (const ScalarQuantiser* const quantiser = vectors.quantiser) {
      const ScalarQuantiser::CodedQuery coded = quantiser->Prepare(query.values, coded_query_);
      const auto estimate = [&](const Batch& batch, float* out) {
        quantiser->Estimate(coded, batch, out);
      };
      const size_t k = std::min(rule.k, graph.capacity());
      const size_t spare = Reranker::SpareFor(k, quantiser->bits());
      const std::span<const Scored> estimated =
          Counted(search_.Run(graph, estimate, seeds, rule, observer, {look_ahead, spare}));
      const std::span<const Scored> found = reranker_.Run(exact, estimated, {rule, k + spare});
      work_.distance_computations += reranker_.distance_computations();
      if (reranker_.conclusive() || work_.distance_computations >= rule.max_distances) return found;

      // The codes cannot tell the nearest apart, so the search goes on from them on the vectors.
      seeds_.assign(seeds.begin(), seeds.end());
      for (const Scored one : found) seeds_.push_back(one.vertex());
      seeds = seeds_;
      rule.max_distances -= work_.distance_computations;
    }
    return Counted(search_.Run(graph, exact, seeds, rule, observer, {look_ahead}));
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
  Reranker reranker_;
  QueryBuffer coded_query_;
  std::vector<Vertex> seeds_;
  SearchStats work_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SEARCHER_H_
