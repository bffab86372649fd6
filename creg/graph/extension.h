#ifndef CREG_GRAPH_EXTENSION_H_
#define CREG_GRAPH_EXTENSION_H_

#include <vector>

#include "creg/graph/distance_memo.h"
#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Algorithm 2, in two halves: the search only reads the graph, so several can run at once.

// The vertices near one that is to be added.
struct Candidates {
  std::vector<Scored> nearest;  // Nearest first.
  DistanceMemo distances;
};

// Searches for `vertex`, which is in `space` and not yet in `graph`. Vertices that wait ahead of it
// are compared directly. `options` has its defaults resolved.
void FindCandidates(const Space& space, const Graph& graph, const IndexOptions& options,
                    Vertex vertex, Candidates& candidates);

// Adds the next vertex of `space` to `graph`, which has room for it.
void ExtendGraph(const Space& space, const IndexOptions& options, const Candidates& candidates,
                 Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_EXTENSION_H_
