#ifndef CREG_GRAPH_MRNG_CHECK_H_
#define CREG_GRAPH_MRNG_CHECK_H_

#include "creg/storage/graph.h"

namespace creg {

// Algorithm 3: an edge of length `distance` between `a` and `b` conforms to the monotonic relative
// neighbourhood graph unless a common neighbour is nearer than that to both. `is_beside_a` tells
// whether a vertex is adjacent to `a`.
bool ConformsToMrng(const Graph& graph, Vertex a, Vertex b, float distance,
                    const auto& is_beside_a) {
  const std::span<const Vertex> neighbors = graph.neighbors(b);
  const std::span<const float> weights = graph.weights(b);
  for (size_t slot = 0; slot < neighbors.size(); ++slot) {
    const Vertex common = neighbors[slot];
    if (!is_beside_a(common) || weights[slot] >= distance || common == a || common == b) continue;
    if (graph.Weight(a, common) < distance) return false;
  }
  return true;
}

inline bool ConformsToMrng(const Graph& graph, Vertex a, Vertex b, float distance) {
  return ConformsToMrng(graph, a, b, distance,
                        [&](Vertex vertex) { return graph.HasEdge(a, vertex); });
}

}  // namespace creg

#endif  // CREG_GRAPH_MRNG_CHECK_H_
