#ifndef CREG_GRAPH_MRNG_CHECK_H_
#define CREG_GRAPH_MRNG_CHECK_H_

#include <span>

#include "creg/base/rows.h"

namespace creg {

// Algorithm 3: an edge of length `distance` between a and b conforms to the monotonic relative
// neighbourhood graph (MRNG) unless a common neighbour is nearer than that to both.
// is_nearer_to_a(u) tells whether a has an edge to u that is shorter than `distance`.
bool ConformsToMrng(const auto& graph, Vertex b, float distance, const auto& is_nearer_to_a) {
  const std::span<const Vertex> neighbors = graph.neighbors(b);
  const std::span<const float> weights = graph.weights(b);
  for (size_t slot = 0; slot < neighbors.size(); ++slot) {
    if (is_nearer_to_a(neighbors[slot]) && weights[slot] < distance && neighbors[slot] != b) {
      return false;
    }
  }
  return true;
}

// The same for a vertex `a` that is in the graph.
bool EdgeConformsToMrng(const auto& graph, Vertex a, Vertex b, float distance) {
  return ConformsToMrng(graph, b, distance, [&](Vertex u) {
    return u != a && graph.HasEdge(a, u) && graph.Weight(a, u) < distance;
  });
}

}  // namespace creg

#endif  // CREG_GRAPH_MRNG_CHECK_H_
