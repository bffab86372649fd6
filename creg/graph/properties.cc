#include "creg/graph/properties.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace creg {
namespace {

// Whether test(vertex, neighbor, weight) holds for every filled slot.
template <typename Test>
bool AllEdges(const Graph& graph, const Test& test) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (graph.IsRemoved(vertex)) continue;
    for (size_t slot = 0; slot < graph.degree(); ++slot) {
      const Vertex neighbor = graph.neighbors(vertex)[slot];
      if (neighbor != vertex && !test(vertex, neighbor, graph.weights(vertex)[slot])) return false;
    }
  }
  return true;
}

size_t ExpectedDegree(const Graph& graph) {
  return std::min(graph.degree(), graph.vertex_count() - 1);
}

}  // namespace

bool IsRegular(const Graph& graph) {
  std::vector<Vertex> row;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (graph.IsRemoved(vertex)) continue;
    row.assign(graph.neighbors(vertex).begin(), graph.neighbors(vertex).end());
    std::erase(row, vertex);
    std::ranges::sort(row);
    if (row.size() != ExpectedDegree(graph)) return false;
    if (std::ranges::adjacent_find(row) != row.end()) return false;
  }
  return true;
}

bool IsSymmetric(const Graph& graph) {
  return AllEdges(graph, [&](Vertex from, Vertex to, float weight) {
    return !graph.IsRemoved(to) && graph.HasEdge(to, from) && graph.Weight(to, from) == weight;
  });
}

bool IsConnected(const Graph& graph) {
  if (graph.vertex_count() == 0) return true;
  std::vector<bool> seen(graph.size());
  std::vector<Vertex> reached = {graph.NthVertex(0)};
  reached.reserve(graph.size());
  seen[reached[0]] = true;
  for (size_t i = 0; i < reached.size(); ++i) {
    for (const Vertex neighbor : graph.neighbors(reached[i])) {
      if (!seen[neighbor]) reached.push_back(neighbor);
      seen[neighbor] = true;
    }
  }
  return reached.size() == graph.vertex_count();
}

absl::Status CheckInvariants(const Graph& graph) {
  constexpr float kMaxWeight = 1.5e38f;  // Differences of weights must be finite too.
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (!std::ranges::all_of(graph.weights(vertex),
                             [](float w) { return std::abs(w) <= kMaxWeight; })) {
      return absl::DataLossError("an edge weight is not a usable number");
    }
  }
  if (!IsRegular(graph)) return absl::DataLossError("the graph is not regular");
  if (!IsSymmetric(graph)) return absl::DataLossError("the graph is not symmetric");
  if (!IsConnected(graph)) return absl::DataLossError("the graph is not connected");
  return absl::OkStatus();
}

bool WeightsAreDistances(const Graph& graph, const Space& space) {
  constexpr float kTolerance = 1e-4f;
  return AllEdges(graph, [&](Vertex from, Vertex to, float weight) {
    const float distance = space.Between(from, to);
    if (distance == weight || weight == kPinnedWeight) return true;
    // A dot product's error follows the size of its terms, however small their sum.
    float scale = std::abs(distance);
    if (space.metric() == Metric::kCosine) scale = 0.1f;
    if (space.layout().lifted) {
      scale += 0.01f * space.layout().sphere_radius * space.layout().sphere_radius;
    } else if (space.metric() == Metric::kInnerProduct) {
      scale = std::sqrt(-space.Between(from, from)) * std::sqrt(-space.Between(to, to));
    }
    return std::abs(distance - weight) <= kTolerance * scale;
  });
}

double AverageNeighborDistance(const Graph& graph) {
  double sum = 0;
  size_t count = 0;
  AllEdges(graph, [&](Vertex, Vertex, float weight) {
    if (weight == kPinnedWeight) return true;
    sum += weight;
    ++count;
    return true;
  });
  return count == 0 ? 0 : sum / count;
}

double GraphQuality(const Graph& graph, const Space& space, size_t sample) {
  std::vector<Vertex> everyone(graph.vertex_count());
  sample = std::min(sample, everyone.size());
  if (everyone.size() < 2 || sample == 0) return 1;
  const size_t degree = ExpectedDegree(graph);
  for (size_t rank = 0; rank < everyone.size(); ++rank) everyone[rank] = graph.NthVertex(rank);
  std::vector<float> distances(everyone.size());
  QueryBuffer buffer;
  size_t among_nearest = 0;
  for (size_t i = 0; i < sample; ++i) {
    const size_t rank = i * everyone.size() / sample;
    const Vertex vertex = everyone[rank];
    space.Score(space.QueryOf(vertex, buffer), {everyone}, distances.data());
    distances[rank] = kUnbounded;
    std::nth_element(distances.begin(), distances.begin() + (degree - 1), distances.end());
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      among_nearest +=
          neighbor != vertex && space.Between(vertex, neighbor) <= distances[degree - 1];
    }
  }
  return static_cast<double>(among_nearest) / (sample * degree);
}

}  // namespace creg
