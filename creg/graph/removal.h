#ifndef CREG_GRAPH_REMOVAL_H_
#define CREG_GRAPH_REMOVAL_H_

#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Takes away every edge to `vertex`, and leaves the other vertices a regular, connected graph. Its
// own slots stay, for a search that is passing through; Graph::RemoveVertex() comes next.
void Unlink(const Space& space, Vertex vertex, Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_REMOVAL_H_
