#ifndef CREG_STORAGE_DIMENSION_ORDER_H_
#define CREG_STORAGE_DIMENSION_ORDER_H_

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "creg/storage/space.h"

namespace creg {

// Stores first the dimensions in which neighbours differ most, so that an L2 distance which is too
// long shows it early, and the rest of its row is never fetched. For vectors that are only searched
// from now on: they can no longer be saved.
template <typename AnyGraph>
void PutTellingDimensionsFirst(const AnyGraph& graph, Space& space) {
  if (space.metric() != Metric::kL2 || space.dimension() <= kFloatsPerBlock) return;
  constexpr size_t kSampledEdges = 4096;
  std::vector<double> spread(space.dimension());
  const size_t count = std::min(kSampledEdges, graph.size());
  for (size_t i = 0; i < count; ++i) {
    const Vertex vertex = i * graph.size() / count;
    const std::span<const Vertex> neighbors = graph.neighbors(vertex);
    if (neighbors.empty()) continue;
    const float* a = space.row(vertex);
    const float* b = space.row(neighbors[i % neighbors.size()]);
    for (size_t j = 0; j < spread.size(); ++j) spread[j] += (a[j] - b[j]) * (a[j] - b[j]);
  }
  std::vector<uint32_t> order(space.dimension());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t j) { return spread[j]; });
  space.ReorderDimensions(std::move(order));
}

}  // namespace creg

#endif  // CREG_STORAGE_DIMENSION_ORDER_H_
