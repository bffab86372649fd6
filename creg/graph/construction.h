#ifndef CREG_GRAPH_CONSTRUCTION_H_
#define CREG_GRAPH_CONSTRUCTION_H_

#include <cstddef>
#include <functional>

#include "creg/base/thread_team.h"
#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Extends `graph`, which has room, by every vertex of `space` that it lacks. On one thread this is
// the paper's construction. On more, a few vertices are searched for at once and then linked in
// order, so the result depends on the number of threads, but not on their timing.
// It stops early once `go_on`, if set, returns false.
absl::Status AddMissingVertices(const Space& space, const IndexOptions& options, ThreadTeam& team,
                                Graph& graph, const std::function<bool()>& go_on = nullptr);

// The same with random edges: regular and connected, but of no use for search until refined.
void AddMissingVerticesAtRandom(const Space& space, uint64_t seed, Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_CONSTRUCTION_H_
