#include "creg/graph/extension.h"

#include <algorithm>

#include "creg/base/random.h"
#include "creg/graph/mrng_check.h"

namespace creg {
namespace {

// Of b's neighbours that are not yet adjacent to `vertex`, the one that the scheme picks, with its
// distance to `vertex`. There always is one: b has `degree` neighbours, and `vertex` has fewer.
Graph::Link SelectNeighbor(const Space& space, const Graph& graph, Scheme scheme,
                           const DistanceMemo& memo, Vertex vertex, Vertex b) {
  const auto cost = [&](size_t slot, float distance) {
    const float weight = graph.weights(b)[slot];
    switch (scheme) {
      case Scheme::kA:
        return distance;
      case Scheme::kB:
        return weight;
      case Scheme::kC:
        return -weight;
      case Scheme::kD:
        break;
    }
    return distance - weight;
  };

  // The search has bounded most of these distances, so only the promising ones are computed.
  float least_cost[kMaxDegree];
  for (size_t slot = 0; slot < graph.degree(); ++slot) {
    const Vertex n = graph.neighbors(b)[slot];
    least_cost[slot] = graph.HasEdge(vertex, n) ? kUnbounded : cost(slot, memo.AtLeast(n));
  }
  Graph::Link best = {};
  for (float best_cost = kUnbounded;;) {
    const size_t slot = std::min_element(least_cost, least_cost + graph.degree()) - least_cost;
    if (least_cost[slot] >= best_cost) return best;
    least_cost[slot] = kUnbounded;
    const Vertex n = graph.neighbors(b)[slot];
    const float distance = space.Between(vertex, n);
    if (cost(slot, distance) < best_cost) {
      best_cost = cost(slot, distance);
      best = {n, distance};
    }
  }
}

}  // namespace

void FindCandidates(const Space& space, const Graph& graph, const IndexOptions& options,
                    Vertex vertex, RangeSearch& search, Candidates& candidates) {
  candidates.nearest.clear();
  candidates.distances.Clear();
  if (graph.size() > 0) {
    Random random(options.seed, vertex);
    std::vector<Vertex> seeds(std::min<size_t>(options.entry_vertices, graph.size()));
    for (Vertex& seed : seeds) seed = random.Below(graph.size());
    const std::span<const Scored> found =
        search.Run(graph, space.ScorerFor(space.row(vertex)), seeds,
                   {options.extend_k, options.extend_eps}, candidates.distances);
    candidates.nearest.assign(found.begin(), found.end());
  }
  if (vertex == graph.size()) return;
  for (Vertex waiting = graph.size(); waiting < vertex; ++waiting) {
    candidates.nearest.emplace_back(space.Between(vertex, waiting), waiting);
  }
  std::sort(candidates.nearest.begin(), candidates.nearest.end());
  candidates.nearest.resize(std::min<size_t>(candidates.nearest.size(), options.extend_k));
}

void ExtendGraph(const Space& space, const IndexOptions& options, const Candidates& candidates,
                 Graph& graph) {
  const Vertex vertex = graph.AddIsolatedVertex();
  if (vertex <= graph.degree()) {  // The smallest graphs are complete.
    for (const Scored b : candidates.nearest) graph.AddEdge(vertex, b.vertex(), b.distance());
    return;
  }

  // The second pass cannot run out: there are at least `degree` candidates, and it can use every
  // one that is not a neighbour yet.
  size_t edges = 0;
  for (const bool check_mrng : {options.check_mrng, false}) {
    for (const Scored b : candidates.nearest) {
      if (edges == graph.degree()) return;
      if (graph.HasEdge(vertex, b.vertex())) continue;
      if (check_mrng && !ConformsToMrng(graph, vertex, b.vertex(), b.distance())) continue;
      const Graph::Link n =
          SelectNeighbor(space, graph, options.scheme, candidates.distances, vertex, b.vertex());
      graph.SplitEdge(vertex, {b.vertex(), b.distance()}, n);
      edges += 2;
    }
  }
}

}  // namespace creg
