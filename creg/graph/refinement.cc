#include "creg/graph/refinement.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "creg/base/random.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/local_swaps.h"
#include "creg/graph/mrng_check.h"
#include "creg/graph/separation.h"

namespace creg {
namespace {

// Gives every rank once in `size` iterations. It takes them in stretches, which share their
// neighbours in the cache, and spreads the stretches by the golden ratio, so that part of a pass
// covers the graph evenly.
size_t RankOfPass(uint64_t iteration, size_t size, uint64_t seed) {
  constexpr size_t kStretch = 64;
  const size_t place = iteration % size;
  const size_t stretches = size / kStretch;
  if (place >= stretches * kStretch) return place;
  size_t step = stretches * 618 / 1000;
  while (std::gcd(step, stretches) != 1) ++step;
  const size_t stretch = (Random(seed).Below(stretches) + place / kStretch * step) % stretches;
  return stretch * kStretch + place % kStretch;
}

// The paper's Algorithm 5: it runs Algorithm 4 on each edge of a random vertex that fails the MRNG
// check, and appends an edit for each success.
void OptimizeEdgesOfRandomVertex(const Space& space, const RefinementOptions& options,
                                 uint64_t iteration, bool with_witnesses, GraphDraft& graph,
                                 std::vector<EdgeEdit>& edits) {
  const Graph& original = graph.original();
  // Insertions use the random streams from 0 upward.
  const Vertex v1 =
      original.NthVertex(Random(options.seed, ~iteration).Below(original.vertex_count()));
  const std::vector<Vertex> neighbors(graph.neighbors(v1).begin(), graph.neighbors(v1).end());
  const bool all_edges = options.method == RefinementOptions::Method::kAlgorithm5OnAllEdges;
  EdgeOptimizer optimizer(space, options, graph);
  const auto optimize = [&](Vertex v2) {
    if (optimizer.Optimize(v1, v2) == EdgeOptimizer::Outcome::kUnchanged) return;
    edits.push_back(graph.TakeEdit());
    if (with_witnesses) AddWitnesses(graph, edits.back());
  };
  for (const Vertex v2 : neighbors) {
    if (!graph.HasEdge(v1, v2)) continue;  // An earlier swap took it.
    if (all_edges || !EdgeConformsToMrng(graph, v1, v2, graph.Weight(v1, v2))) optimize(v2);
  }
  if (options.ends_with_longest_edge) {
    const std::span<const float> weights = graph.weights(v1);
    optimize(graph.neighbors(v1)[std::ranges::max_element(weights) - weights.begin()]);
  }
}

std::vector<EdgeEdit> PlanRun(const StoredVectors& vectors, const RefinementOptions& options,
                              const Graph& graph, uint64_t first, uint64_t end, bool shared) {
  GraphDraft draft(graph);
  std::vector<EdgeEdit> edits;
  if (options.method == RefinementOptions::Method::kLocalSwaps) {
    LocalSwapper swapper(vectors, options, draft);
    for (uint64_t iteration = first; iteration < end; ++iteration) {
      swapper.Improve(graph.NthVertex(RankOfPass(iteration, graph.vertex_count(), options.seed)),
                      edits);
    }
  } else {
    for (uint64_t iteration = first; iteration < end; ++iteration) {
      OptimizeEdgesOfRandomVertex(vectors.space, options, iteration, shared, draft, edits);
    }
  }
  return edits;
}

}  // namespace

size_t RefineRound(const StoredVectors& vectors, const RefinementOptions& options,
                   uint64_t first_iteration, std::span<const Run> round, ThreadTeam& team,
                   Graph& graph) {
  if (graph.vertex_count() <= graph.degree() + 1) return 0;  // A complete graph has no swap.
  std::vector<std::vector<EdgeEdit>> plans(round.size());
  team.ForEach(round.size(), [&](size_t i) {
    plans[i] = PlanRun(vectors, options, graph, first_iteration + round[i].begin,
                       first_iteration + round[i].end, round.size() > 1);
  });
  return CommitPlans(plans, graph);
}

size_t CommitPlans(std::span<const std::vector<EdgeEdit>> plans, Graph& graph) {
  size_t improved = 0;
  for (const std::vector<EdgeEdit>& edits : plans) {
    for (size_t i = 0; i < edits.size(); ++i) {
      if (constexpr size_t kAhead = 4; i + kAhead < edits.size()) {
        for (const SlotChange& change : edits[i + kAhead].changes) {
          graph.Prefetch</*kForWriting=*/true>(change.vertex);
        }
      }
      improved += graph.TryCommit(edits[i]);
    }
  }
  return improved;
}

}  // namespace creg
