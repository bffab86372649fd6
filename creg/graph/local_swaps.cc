#include "creg/graph/local_swaps.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "creg/graph/edge_swap.h"

namespace creg {
namespace {

// For each edge of the vertex, its search may compute so many distances, and so many candidates are
// kept. Both are rough choices that trade one iteration's gain against its time; the study
// configs/local/techniques.json measures what refinement then gains.
constexpr size_t kDistancesPerEdge = 16;
constexpr size_t kCandidatesPerEdge = 2;

// A bridge is an edge that is so many times as long as a quarter of the edges at each of its ends.
// Swapping one gains the most length, but searches need them to get from cluster to cluster.
constexpr float kBridgeRatio = 2;

}  // namespace

void LocalSwapper::Improve(Vertex a, std::vector<EdgeEdit>& edits) {
  FindCandidates(a);
  if (candidates_.empty()) return;
  std::vector<Scored> edges(graph_.degree());
  std::ranges::transform(graph_.weights(a), graph_.neighbors(a), edges.begin(),
                         [](float weight, Vertex b) { return Scored(weight, b); });
  std::sort(edges.begin(), edges.end(), std::greater());
  edges.resize(edges.size() / 2);
  for (const Scored b : edges) {
    if (IsBridge(a, {b.vertex(), b.distance()})) continue;
    if (auto edit = TrySwap(a, {b.vertex(), b.distance()})) edits.push_back(*std::move(edit));
  }
}

bool LocalSwapper::IsBridge(Vertex from, Link link) const {
  const auto is_much_shorter = [&](float weight) {
    return weight >= 0 && kBridgeRatio * weight < link.weight;
  };
  const auto stands_out_at = [&](Vertex end) {
    const size_t shorter = std::ranges::count_if(graph_.weights(end), is_much_shorter);
    return 4 * shorter >= graph_.degree();
  };
  return options_.keep_bridges && stands_out_at(from) && stands_out_at(link.to);
}

// It keeps only the most promising, since each costs a distance for every edge that is tried.
void LocalSwapper::FindCandidates(Vertex a) {
  const size_t degree = graph_.degree();
  const std::span<const Scored> nearest = scratch_->searcher.Run(
      graph_, vectors_, vectors_.space.QueryOf(a, scratch_->query), {&a, 1},
      {.k = degree + options_.k, .eps = options_.eps, .max_distances = kDistancesPerEdge * degree},
      {options_.look_ahead});
  for (const Scored c : nearest) graph_.Prefetch(c.vertex());

  const size_t wanted = kCandidatesPerEdge * degree;
  float least_gain = -kUnbounded;
  const auto keep_best = [&] {
    if (candidates_.size() <= wanted) return;
    const auto last = candidates_.begin() + static_cast<ptrdiff_t>(wanted);
    std::nth_element(candidates_.begin(), last, candidates_.end(),
                     [](const Candidate& x, const Candidate& y) { return x.gain > y.gain; });
    least_gain = last->gain;
    candidates_.resize(wanted);
  };
  candidates_.clear();
  for (const Scored found : nearest) {
    const Vertex c = found.vertex();
    if (c == a || graph_.HasEdge(a, c)) continue;
    const std::span<const Vertex> neighbors = graph_.neighbors(c);
    const std::span<const float> weights = graph_.weights(c);
    size_t count = candidates_.size();
    candidates_.resize(count + degree);
    for (size_t slot = 0; slot < degree; ++slot) {
      const float gain = weights[slot] - found.distance();
      candidates_[count] = {gain, {c, found.distance()}, neighbors[slot]};
      count += gain > least_gain;
    }
    candidates_.resize(count);
    if (count >= 3 * wanted) keep_best();
  }
  keep_best();
  far_ends_.resize(candidates_.size());
  distances_.resize(candidates_.size());
  std::ranges::transform(candidates_, far_ends_.begin(), &Candidate::d);
}

std::optional<EdgeEdit> LocalSwapper::TrySwap(Vertex a, Link b) {
  const Space& space = vectors_.space;
  const float bound = b.weight + std::ranges::max(candidates_, {}, &Candidate::gain).gain;
  space.Score(space.QueryOf(b.to, scratch_->query), {far_ends_, bound}, distances_.data());
  const Candidate* best = nullptr;
  float to_d = 0;
  double best_gain = 0;
  for (size_t i = 0; i < candidates_.size(); ++i) {
    const auto& [gain, c, d] = candidates_[i];
    if (distances_[i] >= bound || double{b.weight} + gain - distances_[i] <= best_gain) continue;
    // An earlier swap may have used either end, or the edge itself.
    if (d == b.to || graph_.HasEdge(b.to, d) || graph_.HasEdge(a, c.to)) continue;
    if (!graph_.HasEdge(c.to, d) || IsBridge(c.to, {d, graph_.Weight(c.to, d)})) continue;
    std::tie(best, to_d) = std::tuple(&candidates_[i], distances_[i]);
    best_gain = double{b.weight} + gain - to_d;
  }
  if (best == nullptr) return std::nullopt;
  const auto& [gain, c, d] = *best;
  // The gain above was rounded, and the graph must never get worse.
  if (double{b.weight} + graph_.Weight(c.to, d) <= double{c.weight} + to_d) return std::nullopt;
  return TrySwapEdges({a, b.to, c.to, d, c.weight, to_d}, graph_, scratch_->marks);
}

}  // namespace creg
