#include "creg/graph/construction.h"

#include <algorithm>
#include <vector>

#include "creg/base/random.h"
#include "creg/graph/extension.h"

namespace creg {
namespace {

constexpr size_t kBatchPerThread = 32;
// A batch is searched for in the graph as it was before: it must be a small part of it.
constexpr size_t kVerticesPerBatchMember = 32;

}  // namespace

void AddMissingVertices(const Space& space, const IndexOptions& options, ThreadTeam& team,
                        Graph& graph, const std::function<bool()>& go_on) {
  const size_t missing = space.size() - graph.size();
  const size_t max_batch =
      team.asked_size() == 1 ? 1 : std::min(missing, kBatchPerThread * team.asked_size());
  std::vector<Candidates> batch(max_batch);
  while (graph.size() < space.size() && (!go_on || go_on())) {
    const size_t first = graph.size();
    const size_t count = std::min(
        space.size() - first, std::clamp<size_t>(first / kVerticesPerBatchMember, 1, max_batch));
    team.ForEach(count,
                 [&](size_t i) { FindCandidates(space, graph, options, first + i, batch[i]); });
    for (size_t i = 0; i < count; ++i) ExtendGraph(space, options, batch[i], graph);
  }
}

void AddMissingVerticesAtRandom(const Space& space, uint64_t seed, Graph& graph) {
  while (graph.size() < space.size()) {
    const Vertex vertex = graph.AddIsolatedVertex();
    if (vertex <= graph.degree()) {
      for (Vertex b = 0; b < vertex; ++b) graph.AddEdge(vertex, b, space.Between(vertex, b));
      continue;
    }
    Random random(seed, vertex);
    while (graph.HasEdge(vertex, vertex)) {
      const Vertex b = random.Below(vertex);
      const Vertex n = graph.neighbors(b)[random.Below(graph.degree())];
      if (graph.HasEdge(vertex, b) || graph.HasEdge(vertex, n)) continue;
      graph.SplitEdge(vertex, {b, space.Between(vertex, b)}, {n, space.Between(vertex, n)});
    }
  }
}

}  // namespace creg
