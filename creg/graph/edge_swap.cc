#include "creg/graph/edge_swap.h"

namespace creg {
namespace {

// The two vertices inside a path of three edges, or twice the one inside a path of two.
struct ShortPath {
  Vertex first;
  Vertex second;
};

std::optional<ShortPath> FindShortPath(const GraphDraft& graph, Vertex from, Vertex to,
                                       VisitedSet& beside_target) {
  beside_target.Reset(graph.capacity());
  beside_target.AddAll(graph.neighbors(to));
  for (const Vertex first : graph.neighbors(from)) {
    if (beside_target.Contains(first)) return ShortPath{first, first};
  }
  for (const Vertex first : graph.neighbors(from)) {
    for (const Vertex second : graph.neighbors(first)) {
      if (beside_target.Contains(second)) return ShortPath{first, second};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<EdgeEdit> TrySwapEdges(const EdgeSwap& swap, GraphDraft& graph, VisitedSet& marks) {
  const auto& [a, b, c, d, weight_ac, weight_bd] = swap;
  graph.Relink(a, b, {c, weight_ac});
  graph.Relink(c, d, {a, weight_ac});
  graph.Relink(b, a, {d, weight_bd});
  graph.Relink(d, c, {b, weight_bd});
  const std::optional<ShortPath> path = FindShortPath(graph, a, b, marks);
  if (!path || !FindShortPath(graph, c, d, marks)) {
    graph.Revert();
    return std::nullopt;
  }
  EdgeEdit edit = graph.TakeEdit();
  GraphDraft::AddWitness({a, path->first}, edit);
  if (path->first != path->second) GraphDraft::AddWitness({path->first, path->second}, edit);
  GraphDraft::AddWitness({b, path->second}, edit);
  return edit;
}

}  // namespace creg
