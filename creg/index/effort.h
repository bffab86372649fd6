#ifndef CREG_INDEX_EFFORT_H_
#define CREG_INDEX_EFFORT_H_

#include <cstddef>

#include "creg/index/generation.h"
#include "creg/options.h"
#include "creg/search/stopping_rule.h"

namespace creg {

// How a query's traversal is to stop, and the distances that it is expected to cost.
struct TraversalPlan {
  StoppingRule rule;
  double cost;
};

// Turns a named eps, a recall or neither into a traversal for k results. `share` is that of the
// vectors which a filter admits.
TraversalPlan PlanTraversal(const Generation& generation, const IndexOptions& settings,
                            const SearchOptions& options, const Query& query, double share);

// The same for a page of an exploration, which has no beam and no typical distance to cap its
// range.
TraversalPlan PlanPage(const Generation& generation, const IndexOptions& settings,
                       const SearchOptions& options, const Query& query, double share);

// Whether the caller has left the effort to the index, which may then scan if that is faster.
inline bool LeavesEffortToIndex(const IndexOptions& settings, const SearchOptions& options) {
  return options.recall || (options.eps == kDefaultEps && !settings.paper_range);
}

}  // namespace creg

#endif  // CREG_INDEX_EFFORT_H_
