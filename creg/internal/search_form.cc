#include "creg/internal/search_form.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

namespace creg {
namespace {

constexpr size_t kSampledEdges = 4096;

// The dimensions in which neighbours differ most come first, so that a distance which is too long
// shows it early, and the rest of its row is never fetched.
std::vector<uint32_t> MostTellingFirst(const Space& space, const Graph& graph) {
  std::vector<double> spread(space.dimension());
  const size_t count = std::min(kSampledEdges, graph.size());
  for (size_t i = 0; i < count; ++i) {
    const Vertex vertex = i * graph.size() / count;
    const float* a = space.row(vertex);
    const float* b = space.row(graph.neighbors(vertex)[i % graph.degree()]);
    for (size_t j = 0; j < spread.size(); ++j) spread[j] += (a[j] - b[j]) * (a[j] - b[j]);
  }
  std::vector<uint32_t> order(space.dimension());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t j) { return spread[j]; });
  return order;
}

}  // namespace

void MakeSearchForm(IndexData& data) {
  data.graph.DropWeights();
  if (data.space.metric() == Metric::kL2 && data.space.dimension() > kFloatsPerBlock) {
    data.space.ReorderDimensions(MostTellingFirst(data.space, data.graph));
  }
}

}  // namespace creg
