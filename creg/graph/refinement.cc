#include "creg/graph/refinement.h"

#include <vector>

#include "creg/base/random.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/mrng_check.h"

namespace creg {

size_t RefineOnce(const Space& space, const IndexOptions& options, uint64_t iteration,
                  Graph& graph) {
  if (graph.size() <= graph.degree() + 1) return 0;  // A complete graph has nothing to swap.
  // Insertions use the streams from 0 upward.
  const Vertex vertex = Random(options.seed, ~iteration).Below(graph.size());
  const std::vector<Vertex> neighbors(graph.neighbors(vertex).begin(),
                                      graph.neighbors(vertex).end());
  EdgeOptimizer optimizer(space, options, graph);
  size_t improved = 0;
  for (const Vertex neighbor : neighbors) {
    if (!graph.HasEdge(vertex, neighbor)) continue;  // An earlier swap took it.
    const float weight = graph.Weight(vertex, neighbor);
    if (!options.refine_all_edges && ConformsToMrng(graph, vertex, neighbor, weight)) continue;
    improved += optimizer.Optimize(vertex, neighbor) != EdgeOptimizer::Outcome::kUnchanged;
  }
  return improved;
}

}  // namespace creg
