#include "creg/graph/extension.h"

#include <algorithm>
#include <array>
#include <limits>

#include "creg/base/random.h"
#include "creg/graph/distance_memo.h"
#include "creg/graph/mrng_check.h"
#include "creg/search/entry_router.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

// What is known of the vertex that is being added, which the paper calls v.
struct NewVertex {
  Query query;
  const DistanceMemo& memo;
  const VisitedSet& neighbors;  // The paper's U.
};

// Ends a search that has spent its allowance of distances on vertices beyond the k nearest. The way
// to those k, however long, is never cut short.
struct InsertionWatcher : DistanceMemo {
  void BeforeHop(const Frontier& frontier, size_t distances) {
    if (frontier.next_distance() >= frontier.radius() && distances > last)
      spent += distances - last;
    last = distances;
  }
  bool Done() const { return spent > allowance; }

  size_t allowance = kNoBudget;
  size_t spent = 0;
  size_t last = 0;
};

// What it costs to give up an edge (b, n) of this weight, with n at this distance from v.
template <Scheme kScheme>
float CostOfSplit(float distance, float weight) {
  // The other two schemes keep a pinned edge by its weight alone.
  if ((kScheme == Scheme::kA || kScheme == Scheme::kB) && weight == kPinnedWeight)
    return -kPinnedWeight;
  switch (kScheme) {
    case Scheme::kA:  // The n that is nearest to v.
      return distance;
    case Scheme::kB:  // The shortest edge.
      return weight;
    case Scheme::kC:  // The longest edge.
      return -weight;
    case Scheme::kD:  // The least growth of the sum of all weights.
      break;
  }
  return distance - weight;
}

// Lines 10 and 11: of b's neighbours that are not in U, the cheapest, with its distance to v. There
// always is one, since b has `degree` neighbours and U has fewer.
template <Scheme kScheme>
Link SelectNeighborBy(const Space& space, std::span<const Vertex> neighbors,
                      std::span<const float> weights, const NewVertex& v) {
  // The search has bounded most of these distances from below, and so their costs too.
  int64_t least_costs[kMaxDegree];
  size_t open = 0;
  for (uint32_t slot = 0; slot < neighbors.size(); ++slot) {
    const float least = CostOfSplit<kScheme>(v.memo.AtLeast(neighbors[slot]), weights[slot]);
    // An estimate that has overflowed must not rule a neighbour out.
    least_costs[open] = Scored(least < kUnbounded ? least : -kUnbounded, slot).key();
    open += !v.neighbors.Contains(neighbors[slot]);
  }

  // Distances are computed by rising least cost, until no other neighbour can beat the best.
  Link best = {};
  float best_cost = kUnbounded;
  for (int64_t tried = std::numeric_limits<int64_t>::min();;) {
    const int64_t none = Scored(kUnbounded, 0).key();
    int64_t next = none;
    for (const int64_t key : std::span(least_costs, open)) {
      next = std::min(next, key > tried ? key : none);
    }
    if (Scored::FromKey(next).distance() >= best_cost) return best;
    tried = next;
    const uint32_t slot = Scored::FromKey(next).vertex();
    const float distance = space.Distance(v.query, neighbors[slot]);
    if (const float cost = CostOfSplit<kScheme>(distance, weights[slot]); cost < best_cost) {
      best_cost = cost;
      best = {neighbors[slot], distance};
    }
  }
}

Link SelectNeighbor(const Space& space, const auto& graph, Scheme scheme, const NewVertex& v,
                    Vertex b) {
  constexpr std::array kByScheme = {&SelectNeighborBy<Scheme::kA>, &SelectNeighborBy<Scheme::kB>,
                                    &SelectNeighborBy<Scheme::kC>, &SelectNeighborBy<Scheme::kD>};
  return kByScheme[static_cast<int>(scheme)](space, graph.neighbors(b), graph.weights(b), v);
}

// The random numbers of an insertion follow from the vertex's rank, which gaps do not change.
Random RandomFor(uint64_t seed, const Graph& graph, Vertex vertex) {
  return Random(seed, graph.vertex_count() + (vertex - graph.size()));
}

void RedirectSplitEdges(Vertex vertex, std::span<const Link> links, auto& graph) {
  for (size_t i = 0; i < links.size(); ++i) {
    graph.Relink(links[i].to, links[i ^ 1].to, {vertex, links[i].weight});
  }
}

}  // namespace

// Noise adds nearly the same amount to all distances, and the range may then hold most of the
// graph. At the default eps this allows four times the neighbours of all k candidates.
size_t MostDistancesOfInsertion(const ExtensionOptions& options, size_t degree) {
  return static_cast<size_t>((2 + 20 * std::max(0.0, double{options.eps})) * options.k * degree);
}

Insertion PlanInsertion(const StoredVectors& vectors, const ExtensionOptions& options,
                        const GraphDraft& graph, Vertex vertex, Vertex previous) {
  const Scratch scratch;
  InsertionWatcher memo;
  const NewVertex v = {vectors.space.QueryOf(vertex, scratch->query), memo, scratch->marks};
  std::vector<Vertex>& seeds = scratch->seeds;
  RouteAtRandom(graph.original(), options.entry_vertices,
                RandomFor(options.seed, graph.original(), vertex), seeds);
  if (options.in_locality_order && previous != kNoVertex) {
    // The previous vertex is near, and most of the random ones are a waste.
    seeds.resize((seeds.size() + 3) / 4);
    seeds.push_back(previous);
  }
  const size_t unlearnt = seeds.size();
  graph.original().entries().for_clusters.AppendTo(seeds);
  StoppingRule rule = {options.k, options.eps};
  TraversalOptions traversal = {options.look_ahead};
  if (!options.paper_range) {
    // Where v has copies, they are what the search is for, and should end it.
    const RawRows& rows = vectors.rows();
    const auto is_copy = [&](Vertex seed) { return rows.AreEqual(seed, vertex); };
    if (std::ranges::none_of(std::span(seeds).first(unlearnt), is_copy)) traversal.rows = &rows;
    // The distance of v to itself is the constant that all of its distances share, if they do.
    rule.scale.zero = vectors.space.Distance(v.query, vertex);
    memo.allowance =
        MostDistancesOfInsertion(options, graph.degree()) - size_t{options.k} * graph.degree();
  }
  const auto search_on = [&](const StoredVectors& scored) {
    return scratch->searcher.Run(graph, scored, v.query, seeds, rule, traversal, memo);
  };
  std::span<const Scored> candidates = search_on(vectors);  // Line 2.
  // A search passes over estimates that are not finite, which the codes of a forged file can give.
  if (candidates.size() < graph.degree()) candidates = search_on({vectors.space});
  for (const Scored b : candidates) graph.Prefetch(b.vertex());

  // A split changes only the edges of b and n, which are never looked at again. So the plan can
  // read the graph as it was, and still comes out as if each split had been made at once.
  Insertion links;
  links.reserve(graph.degree());
  scratch->marks.Reset(graph.capacity());  // Line 1.
  // Lines 3, 4 and 15 make two passes. The second cannot run out: there are at least `degree`
  // candidates, and it can use every one that is not in U.
  for (const bool check_mrng : {options.check_mrng, false}) {
    for (const Scored b : candidates) {  // Lines 5 to 8.
      if (links.size() == graph.degree()) return links;
      if (v.neighbors.Contains(b.vertex())) continue;
      const auto is_nearer_to_v = [&](Vertex u) {
        return v.neighbors.Contains(u) &&
               std::ranges::find(links, u, &Link::to)->weight < b.distance();
      };
      if (check_mrng && !ConformsToMrng(graph, b.vertex(), b.distance(), is_nearer_to_v)) {
        continue;  // Line 9.
      }
      const Link n = SelectNeighbor(vectors.space, graph, options.scheme, v, b.vertex());
      links.push_back({b.vertex(), b.distance()});  // Line 12.
      links.push_back(n);
      scratch->marks.AddAll(std::array{b.vertex(), n.to});
    }
  }
  return links;
}

void ApplyInsertion(Vertex vertex, std::span<const Link> links, GraphDraft& draft) {
  draft.AddVertex(vertex, links);
  RedirectSplitEdges(vertex, links, draft);
  draft.Keep();
}

Vertex CommitInsertion(std::span<const Link> links, Graph& graph) {
  const Vertex vertex = graph.AddVertex(links);
  RedirectSplitEdges(vertex, links, graph);
  return vertex;
}

bool RepairInsertion(const Space& space, Scheme scheme, const Graph& graph, Insertion& links) {
  const auto is_gone = [&](size_t pair) {
    return !graph.HasEdge(links[pair].to, links[pair + 1].to);
  };
  size_t gone = 0;
  for (size_t pair = 0; pair < links.size(); pair += 2) gone += is_gone(pair);
  if (gone == 0) return true;
  // Other runs take under 1% of the edges by coincidence. If over a fifth have gone, one of them
  // was at work in the same place.
  if (5 * gone > links.size() / 2) return false;

  const Scratch scratch;
  static const DistanceMemo nothing_known;
  const NewVertex v = {space.QueryOf(graph.size(), scratch->query), nothing_known, scratch->marks};
  for (size_t pair = 0; pair < links.size(); pair += 2) {
    if (!is_gone(pair)) continue;
    scratch->marks.Reset(graph.capacity());
    for (size_t i = 0; i < links.size(); ++i) {
      if (i != pair + 1) scratch->marks.AddAll({&links[i].to, 1});
    }
    links[pair + 1] = SelectNeighbor(space, graph, scheme, v, links[pair].to);
  }
  return true;
}

Vertex ExtendCompleteGraph(const Space& space, Graph& graph) {
  const Scratch scratch;
  const Query query = space.QueryOf(graph.size(), scratch->query);
  std::vector<Link> links(graph.vertex_count());
  for (size_t rank = 0; rank < links.size(); ++rank) {
    links[rank] = {graph.NthVertex(rank), space.Distance(query, graph.NthVertex(rank))};
  }
  std::ranges::stable_sort(links, {}, &Link::weight);
  const Vertex vertex = graph.AddVertex(links);
  for (const Link link : links) graph.Relink(link.to, link.to, {vertex, link.weight});
  return vertex;
}

Insertion PlanRandomInsertion(const Space& space, uint64_t seed, const Graph& graph) {
  const Vertex vertex = graph.size();
  Random random = RandomFor(seed, graph, vertex);
  Insertion links;
  const auto is_taken = [&](Vertex u) { return std::ranges::count(links, u, &Link::to) > 0; };
  while (links.size() < graph.degree()) {
    const Vertex b = graph.NthVertex(random.Below(graph.vertex_count()));
    const Vertex n = graph.neighbors(b)[random.Below(graph.degree())];
    if (is_taken(b) || is_taken(n)) continue;
    links.push_back({b, space.Between(vertex, b)});
    links.push_back({n, space.Between(vertex, n)});
  }
  return links;
}

}  // namespace creg
