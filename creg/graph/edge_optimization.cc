#include "creg/graph/edge_optimization.h"

#include <algorithm>
#include <utility>

namespace creg {

template <typename AnyObserver>
std::span<const Scored> EdgeOptimizer::SearchFor(Vertex query, const Seeds& seeds,
                                                 AnyObserver&& observer) {
  return scratch_->searcher.range_search().Run(
      graph_, space_.ScorerFor(space_.QueryOf(query, scratch_->query)), seeds,
      {options_.k, options_.eps}, observer);
}

// After each swap the graph has at most two parts: one holds a and d, the only vertices short of an
// edge, and the other b and c. Every later search starts at b and c, so what it finds rejoins them.
EdgeOptimizer::Outcome EdgeOptimizer::Optimize(Vertex a, Vertex b) {
  double gain = graph_.Weight(a, b);
  graph_.Relink(a, b, {a, 0});  // Step 1.
  graph_.Relink(b, a, {b, 0});

  Seeds seeds = {a, a};
  for (uint32_t round = 0; round < options_.rounds; ++round) {
    const std::optional<Swap> swap = FindSwap(a, b, seeds);  // Step 2.
    if (!swap) break;
    const Vertex c = swap->c.to;
    const Vertex d = swap->d;
    gain += swap->gain;

    graph_.Relink(b, b, swap->c);  // Step 3.
    graph_.Relink(c, d, {b, swap->c.weight});
    graph_.Relink(d, c, {d, 0});

    seeds = {b, c};
    if (a == d && TrySplit(a, seeds, gain)) return Outcome::kSplit;     // Step 4a.
    if (a != d && TryJoin(a, d, seeds, gain)) return Outcome::kJoined;  // Step 4b.
    b = d;                                                              // Step 5.
    if (options_.alternates && round % 2 == 1) std::swap(a, b);
  }

  graph_.Revert();
  return Outcome::kUnchanged;
}

// The edge (c, d) that gains most by becoming (b, c).
std::optional<EdgeOptimizer::Swap> EdgeOptimizer::FindSwap(Vertex a, Vertex b, const Seeds& seeds) {
  std::optional<Swap> best;
  for (const Scored found : SearchFor(b, seeds)) {
    const Vertex c = found.vertex();
    if (c == a || c == b || graph_.HasEdge(b, c)) continue;
    const std::span<const float> weights = graph_.weights(c);
    const size_t longest = std::ranges::max_element(weights) - weights.begin();
    const double gain = double{weights[longest]} - found.distance();
    if (gain > (best ? best->gain : 0)) {
      best = {{c, found.distance()}, graph_.neighbors(c)[longest], gain};
    }
  }
  return best;
}

// a lacks two edges: put it in the middle of an edge (e, f).
bool EdgeOptimizer::TrySplit(Vertex a, const Seeds& seeds, double gain) {
  double best_gain = 0;
  Link best_e = {};
  Link best_f = {};
  float to_f[kMaxDegree];
  const std::span<const Scored> nearest = SearchFor(a, seeds);
  const Query query = space_.QueryOf(a, scratch_->query);
  for (const Scored found : nearest) {
    const Vertex e = found.vertex();
    if (e == a || graph_.HasEdge(a, e)) continue;
    const std::span<const Vertex> neighbors = graph_.neighbors(e);
    const std::span<const float> weights = graph_.weights(e);
    space_.Score(query, {neighbors}, to_f);
    for (size_t slot = 0; slot < graph_.degree(); ++slot) {
      const Vertex f = neighbors[slot];
      const double total = gain + weights[slot] - found.distance() - to_f[slot];
      if (total <= best_gain || graph_.HasEdge(a, f)) continue;
      best_gain = total;
      best_e = {e, found.distance()};
      best_f = {f, to_f[slot]};
    }
  }
  if (best_gain > 0) graph_.SplitEdge(a, best_e, best_f);
  return best_gain > 0;
}

// a and d lack an edge each: join them, if that pays and the graph is in one piece.
bool EdgeOptimizer::TryJoin(Vertex a, Vertex d, const Seeds& seeds, double gain) {
  if (graph_.HasEdge(a, d)) return false;
  const float distance = space_.Between(a, d);
  if (gain <= distance || !(Reaches(seeds, a) || Reaches(seeds, d))) return false;
  graph_.AddEdge(a, d, distance);
  return true;
}

bool EdgeOptimizer::Reaches(const Seeds& seeds, Vertex target) {
  TargetWatcher watcher(target);
  SearchFor(target, seeds, watcher);
  return watcher.seen;
}

}  // namespace creg
