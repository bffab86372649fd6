#ifndef CREG_GRAPH_MRNG_CHECK_H_
#define CREG_GRAPH_MRNG_CHECK_H_

#include "creg/storage/graph.h"

namespace creg {

// Algorithm 3: an edge of length `distance` between `a` and `b` conforms to the monotonic relative
// neighbourhood graph unless a common neighbour is nearer than that to both.
inline bool ConformsToMrng(const Graph& graph, Vertex a, Vertex b, float distance) {
  for (size_t slot = 0; slot < graph.degree(); ++slot) {
    const Vertex common = graph.neighbors(a)[slot];
    if (common == a || graph.weights(a)[slot] >= distance) continue;
    if (graph.HasEdge(b, common) && graph.Weight(b, common) < distance) return false;
  }
  return true;
}

}  // namespace creg

#endif  // CREG_GRAPH_MRNG_CHECK_H_
