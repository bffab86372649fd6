#ifndef CREG_SEARCH_SEARCHER_H_
#define CREG_SEARCH_SEARCHER_H_

#include <algorithm>
#include <span>
#include <vector>

#include "creg/search/range_search.h"
#include "creg/search/reranker.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Finds the nearest vertices, with their exact distances, by way of the codes if there are any. One
// object serves one search at a time.
class Searcher {
 public:
  // As RangeSearch::Run. The observer sees estimates while the search is on codes.
  template <typename AnyObserver = Observer>
  std::span<const Scored> Run(const Graph& graph, const Space& space, const Query& query,
                              std::span<const Vertex> seeds, SearchLimits limits,
                              AnyObserver&& observer = {}) {
    work_ = {};
    if (const CodeRows& codes = space.codes(); codes.bits() != 0) {
      const CodeRows::CodedQuery coded = codes.Prepare(query.values, coded_query_);
      const auto estimate = [&](const Batch& batch, float* out) {
        codes.Estimate(coded, batch, out);
      };
      limits.spare = Reranker::SpareFor(std::min(limits.k, graph.room()), codes);
      const std::span<const Scored> found = reranker_.Run(
          space, query, Counted(search_.Run(graph, estimate, seeds, limits, observer)), limits);
      work_.distance_computations += reranker_.distance_computations();
      if (reranker_.conclusive() || work_.distance_computations >= limits.max_distances)
        return found;

      seeds_.assign(seeds.begin(), seeds.end());
      for (const Scored one : found) seeds_.push_back(one.vertex());
      seeds = seeds_;
      limits.spare = 0;
      limits.max_distances -= work_.distance_computations;
    }
    return Counted(search_.Run(graph, space.ScorerFor(query), seeds, limits, observer));
  }

  // Of the last Run().
  const SearchStats& work() const { return work_; }

  // For a search that must be exact at every step.
  RangeSearch& range_search() { return search_; }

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
