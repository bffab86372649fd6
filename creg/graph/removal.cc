#include "creg/graph/removal.h"

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "creg/graph/separation.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

bool LacksAnEdge(const GraphDraft& graph, Vertex vertex) { return graph.HasEdge(vertex, vertex); }

// Joins those that are not adjacent yet, the nearest pair first.
void PairUp(const Space& space, std::span<const Vertex> orphans, GraphDraft& graph) {
  std::vector<std::tuple<float, Vertex, Vertex>> pairs;
  std::vector<Vertex> strangers;
  std::vector<float> distances(orphans.size());
  const Scratch scratch;
  for (size_t i = 0; i < orphans.size(); ++i) {
    strangers.clear();
    for (const Vertex other : orphans.first(i)) {
      if (!graph.HasEdge(orphans[i], other)) strangers.push_back(other);
    }
    space.Score(space.QueryOf(orphans[i], scratch->query), {strangers}, distances.data());
    for (size_t j = 0; j < strangers.size(); ++j) {
      pairs.emplace_back(distances[j], orphans[i], strangers[j]);
    }
  }
  std::ranges::sort(pairs);
  for (const auto& [distance, a, b] : pairs) {
    if (LacksAnEdge(graph, a) && LacksAnEdge(graph, b)) graph.AddEdge(a, b, distance);
  }
}

// a and c lack an edge each, and are adjacent already: replaces an edge (b, d) by (a, b) and (c,
// d). Any b that is not adjacent to a has a fitting d, since it has more neighbours than c.
void BorrowEdge(const Space& space, Vertex a, Vertex c, GraphDraft& graph) {
  constexpr size_t kTriedVertices = 4;
  const Scratch scratch;
  // a's part of the graph has more than `degree` vertices, of which a and its neighbours are fewer.
  const std::span<const Scored> nearest = scratch->searcher.range_search().Run(
      graph, space.ScorerFor(space.QueryOf(a, scratch->query)), {&a, 1},
      {.k = graph.degree() + kTriedVertices, .eps = 0});
  const Query from_c = space.QueryOf(c, scratch->query);
  std::vector<float> to_d(graph.degree());
  std::optional<double> least_cost;
  Link best_b = {};
  Link best_d = {};
  for (const Scored found : nearest) {
    const Vertex b = found.vertex();
    if (graph.HasEdge(a, b)) continue;  // Or it is a, whose empty slot points at itself.
    space.Score(from_c, {graph.neighbors(b)}, to_d.data());
    for (size_t slot = 0; slot < graph.degree(); ++slot) {
      const Vertex d = graph.neighbors(b)[slot];
      const double cost = double{found.distance()} + to_d[slot] - graph.weights(b)[slot];
      if ((least_cost && cost >= *least_cost) || graph.HasEdge(c, d)) continue;
      least_cost = cost;
      best_b = {b, found.distance()};
      best_d = {d, to_d[slot]};
    }
  }
  graph.Relink(a, a, best_b);
  graph.Relink(c, c, best_d);
  graph.Relink(best_b.to, best_d.to, {a, best_b.weight});
  graph.Relink(best_d.to, best_b.to, {c, best_d.weight});
}

// a and b are in different parts. With even degrees no edge is a bridge, so crossing one of each
// leaves both parts whole, and joins them.
void JoinParts(const Space& space, Vertex a, Vertex b, GraphDraft& graph) {
  const auto farthest_neighbor = [&](Vertex vertex) {
    const std::span<const float> weights = graph.weights(vertex);
    return graph.neighbors(vertex)[std::ranges::max_element(weights) - weights.begin()];
  };
  const Vertex x = farthest_neighbor(a);
  const Vertex y = farthest_neighbor(b);
  const float near = space.Between(a, b);
  const float far = space.Between(x, y);
  graph.Relink(a, x, {b, near});
  graph.Relink(b, y, {a, near});
  graph.Relink(x, a, {y, far});
  graph.Relink(y, b, {x, far});
}

}  // namespace

EdgeEdit PlanRemoval(const Space& space, const Graph& original, Vertex vertex) {
  GraphDraft graph(original);
  std::vector<Vertex> orphans(graph.neighbors(vertex).begin(), graph.neighbors(vertex).end());
  std::erase(orphans, vertex);
  for (const Vertex orphan : orphans) graph.Prefetch(orphan);
  for (const Vertex orphan : orphans) graph.Relink(orphan, vertex, {orphan, 0});
  // What is left of a complete graph is complete.
  if (original.vertex_count() <= graph.degree() + 1) return graph.TakeEdit();

  PairUp(space, orphans, graph);
  std::optional<Vertex> waiting;
  for (const Vertex orphan : orphans) {
    if (!LacksAnEdge(graph, orphan)) continue;
    if (waiting) BorrowEdge(space, *waiting, orphan, graph);
    waiting = waiting ? std::nullopt : std::optional(orphan);
  }
  // Every part that the removal can have made holds one of them.
  while (const auto apart = FindSeparated(graph, orphans)) {
    JoinParts(space, apart->a, apart->b, graph);
  }
  return graph.TakeEdit();
}

}  // namespace creg
