#include "creg/graph/extension.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

#include "creg/base/random.h"
#include "creg/graph/mrng_check.h"
#include "creg/search/search_lease.h"

namespace creg {
namespace {

// What is known of the vertex that is being added.
struct Newcomer {
  Query query;
  const DistanceMemo& memo;
  const CheckedSet& adjacent;
};

// Of b's neighbours that are not yet adjacent to the newcomer, the one that the scheme picks, with
// its distance. There always is one: b has `degree` neighbours, and the newcomer has fewer.
Graph::Link SelectNeighbor(const Space& space, const Graph& graph, Scheme scheme,
                           const Newcomer& newcomer, Vertex b) {
  const std::span<const Vertex> neighbors = graph.neighbors(b);
  const std::span<const float> weights = graph.weights(b);
  // Every scheme's cost is a sum of the distance to the newcomer and the edge's weight.
  const bool by_distance = scheme == Scheme::kA || scheme == Scheme::kD;
  const float per_weight = scheme == Scheme::kA ? 0 : scheme == Scheme::kB ? 1 : -1;
  const auto cost = [&](size_t slot, float distance) {
    return (by_distance ? distance : 0) + per_weight * weights[slot];
  };

  // The search has bounded most of these distances, so only the promising ones are computed.
  int64_t least_costs[kMaxDegree];
  size_t open = 0;
  for (uint32_t slot = 0; slot < neighbors.size(); ++slot) {
    const float least = cost(slot, newcomer.memo.AtLeast(neighbors[slot]));
    // An estimate that has overflowed must not rule a neighbour out.
    least_costs[open] = Scored(least < kUnbounded ? least : -kUnbounded, slot).key();
    open += !newcomer.adjacent.Contains(neighbors[slot]);
  }
  Graph::Link best = {};
  float best_cost = kUnbounded;
  for (int64_t tried = std::numeric_limits<int64_t>::min();;) {
    const int64_t none = Scored(kUnbounded, 0).key();
    int64_t next = none;
    for (const int64_t key : std::span(least_costs, open))
      next = std::min(next, key > tried ? key : none);
    if (Scored::FromKey(next).distance() >= best_cost) return best;
    tried = next;
    const uint32_t slot = Scored::FromKey(next).vertex();
    const float distance = space.Distance(newcomer.query, neighbors[slot]);
    if (cost(slot, distance) < best_cost) {
      best_cost = cost(slot, distance);
      best = {neighbors[slot], distance};
    }
  }
}

}  // namespace

void FindCandidates(const Space& space, const Graph& graph, const IndexOptions& options,
                    Vertex vertex, Candidates& candidates) {
  const SearchLease lease;
  const Query query = space.QueryOf(vertex, lease->query);
  std::vector<Vertex>& seeds = lease->seeds;
  candidates.nearest.clear();
  candidates.distances.Clear();
  if (graph.size() > 0) {
    Random random(options.seed, vertex);
    seeds.resize(std::min<size_t>(options.entry_vertices, graph.size()));
    for (Vertex& seed : seeds) seed = random.Below(graph.size());
    if (options.locality_order) {  // The last vertex is near, and most random ones a waste.
      seeds.resize((seeds.size() + 3) / 4);
      seeds.push_back(graph.size() - 1);
    }
    const std::span<const Scored> found = lease->searcher.Run(
        graph, space, query, seeds,
        {.k = options.extend_k, .eps = options.extend_eps, .look_ahead = options.look_ahead},
        candidates.distances);
    candidates.nearest.assign(found.begin(), found.end());
  }
  if (vertex == graph.size()) return;

  std::vector<Vertex> waiting(vertex - graph.size());
  std::iota(waiting.begin(), waiting.end(), graph.size());
  std::vector<float> distances(waiting.size());
  std::vector<Scored>& nearest = candidates.nearest;
  const float bound = nearest.size() < options.extend_k ? kUnbounded : nearest.back().distance();
  space.Score(query, {waiting, bound}, distances.data());
  candidates.distances.OnScored(waiting, distances.data());
  for (size_t i = 0; i < waiting.size(); ++i) {
    if (distances[i] >= bound) continue;
    const Scored entry(distances[i], waiting[i]);
    nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), entry), entry);
  }
  nearest.resize(std::min<size_t>(nearest.size(), options.extend_k));
}

void ExtendGraph(const Space& space, const IndexOptions& options, const Candidates& candidates,
                 Graph& graph) {
  const Vertex vertex = graph.AddIsolatedVertex();
  if (vertex <= graph.degree()) {  // The smallest graphs are complete.
    for (const Scored b : candidates.nearest) graph.AddEdge(vertex, b.vertex(), b.distance());
    return;
  }

  const SearchLease lease;
  CheckedSet& adjacent = lease->marks;
  adjacent.Reset(graph.room());
  adjacent.AddAll({&vertex, 1});
  const Newcomer newcomer = {space.QueryOf(vertex, lease->query), candidates.distances, adjacent};
  const auto is_adjacent = [&](Vertex other) { return adjacent.Contains(other); };
  for (const Scored b : candidates.nearest) graph.Prefetch(b.vertex());

  // The second pass cannot run out: there are at least `degree` candidates, and it can use every
  // one that is not a neighbour yet.
  for (const bool check_mrng : {options.check_mrng, false}) {
    for (const Scored b : candidates.nearest) {
      if (adjacent.members().size() > graph.degree()) return;
      if (adjacent.Contains(b.vertex())) continue;
      if (check_mrng && !ConformsToMrng(graph, vertex, b.vertex(), b.distance(), is_adjacent))
        continue;
      const Graph::Link n = SelectNeighbor(space, graph, options.scheme, newcomer, b.vertex());
      graph.SplitEdge(vertex, {b.vertex(), b.distance()}, n);
      adjacent.AddAll(std::array{b.vertex(), n.to});
    }
  }
}

}  // namespace creg
