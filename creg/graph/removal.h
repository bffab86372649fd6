#ifndef CREG_GRAPH_REMOVAL_H_
#define CREG_GRAPH_REMOVAL_H_

#include "creg/graph/graph.h"
#include "creg/vector_store/space.h"

namespace creg {

// Plans to take away every edge to `vertex`, so that the other vertices are left a regular,
// connected graph. Its own slots stay, for a search that is passing through.
EdgeEdit PlanRemoval(const Space& space, const Graph& graph, Vertex vertex);

}  // namespace creg

#endif  // CREG_GRAPH_REMOVAL_H_
