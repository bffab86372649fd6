#include "creg/graph/refinement.h"

#include <numeric>
#include <vector>

#include "creg/base/random.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/local_swaps.h"
#include "creg/graph/mrng_check.h"

namespace creg {
namespace {

// Every vertex once in `size` iterations. It takes them in runs, which share their neighbours in
// the cache, and spreads the runs by the golden ratio, so that part of a pass covers the graph
// evenly.
Vertex VertexOfPass(uint64_t iteration, size_t size, uint64_t seed) {
  constexpr size_t kRunLength = 64;
  const size_t place = iteration % size;
  const size_t runs = size / kRunLength;
  if (place >= runs * kRunLength) return place;
  size_t step = runs * 618 / 1000;
  while (std::gcd(step, runs) != 1) ++step;
  const size_t run = (Random(seed).Below(runs) + place / kRunLength * step) % runs;
  return run * kRunLength + place % kRunLength;
}

}  // namespace

size_t RefineOnce(const Space& space, const IndexOptions& options, uint64_t iteration,
                  Graph& graph) {
  if (graph.size() <= graph.degree() + 1) return 0;  // A complete graph has nothing to swap.
  if (options.local_refinement && !options.refine_all_edges) {
    return LocalSwapper(space, options, graph)
        .Improve(VertexOfPass(iteration, graph.size(), options.seed));
  }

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
