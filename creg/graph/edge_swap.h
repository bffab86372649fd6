#ifndef CREG_GRAPH_EDGE_SWAP_H_
#define CREG_GRAPH_EDGE_SWAP_H_

#include <optional>

#include "creg/graph/graph_draft.h"
#include "creg/search/visited_set.h"

namespace creg {

// The edges (a, b) and (c, d) give way to (a, c) and (b, d), which must be new.
struct EdgeSwap {
  Vertex a;
  Vertex b;
  Vertex c;
  Vertex d;
  float weight_ac;
  float weight_bd;
};

// Makes the swap in the draft, and returns it with its witnesses, if a and b, and c and d, stay
// within three hops of each other. One such path proves the graph connected. Asking for both also
// saves the few long edges between clusters. `marks` is scratch space.
std::optional<EdgeEdit> TrySwapEdges(const EdgeSwap& swap, GraphDraft& graph, VisitedSet& marks);

}  // namespace creg

#endif  // CREG_GRAPH_EDGE_SWAP_H_
