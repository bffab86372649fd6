#include "baselines/knn/edge_lists.h"

#include <algorithm>
#include <utility>

#include "creg/base/status_macros.h"

namespace creg::baselines {

void AppendEdges(const Space& space, Vertex vertex, std::span<const Vertex> others,
                 std::vector<Scored>& edges) {
  std::vector<float> distances(others.size());
  space.Score(space.row(vertex), others, kUnbounded, distances.data());
  for (size_t i = 0; i < others.size(); ++i) edges.emplace_back(distances[i], others[i]);
}

void SortAndDeduplicate(std::vector<Scored>& edges) {
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

void Symmetrise(EdgeLists& lists) {
  std::vector<uint32_t> degrees;
  degrees.reserve(lists.size());
  for (const std::vector<Scored>& edges : lists) degrees.push_back(edges.size());
  for (Vertex vertex = 0; vertex < lists.size(); ++vertex) {
    for (const Scored edge : std::span(lists[vertex]).first(degrees[vertex])) {
      lists[edge.vertex()].emplace_back(edge.distance(), vertex);
    }
  }
  for (std::vector<Scored>& edges : lists) SortAndDeduplicate(edges);
}

NeighborLists NeighborLists::Of(EdgeLists edges) {
  NeighborLists graph;
  graph.lists.resize(edges.size());
  for (Vertex vertex = 0; vertex < edges.size(); ++vertex) {
    const std::vector<Scored> list = std::move(edges[vertex]);  // Freed as we go.
    graph.lists[vertex].resize(list.size());
    std::ranges::transform(list, graph.lists[vertex].begin(), &Scored::vertex);
  }
  return graph;
}

absl::StatusOr<Adjacency> NeighborLists::Flatten() const {
  Adjacency graph;
  for (const std::vector<Vertex>& list : lists) CREG_RETURN_IF_ERROR(graph.Append(list));
  return graph;
}

}  // namespace creg::baselines
