#include "creg/graph/local_swaps.h"

#include <algorithm>
#include <array>
#include <functional>
#include <tuple>

namespace creg {
namespace {

// Both per edge of a vertex.
constexpr size_t kSearchBudget = 16;
constexpr size_t kOpenings = 2;

}  // namespace

size_t LocalSwapper::Improve(Vertex a) {
  FindOpenings(a);
  if (openings_.empty()) return 0;
  std::vector<Scored> edges(graph_.degree());
  for (size_t slot = 0; slot < edges.size(); ++slot) {
    edges[slot] = {graph_.weights(a)[slot], graph_.neighbors(a)[slot]};
  }
  std::sort(edges.begin(), edges.end(), std::greater());
  edges.resize(edges.size() / 2);
  size_t swapped = 0;
  for (const Scored b : edges) swapped += TrySwap(a, {b.vertex(), b.distance()});
  return swapped;
}

// Keeps only the most promising, since each costs a distance for every edge that is tried.
void LocalSwapper::FindOpenings(Vertex a) {
  const size_t degree = graph_.degree();
  const std::span<const Scored> nearest =
      lease_->searcher.Run(graph_, space_, space_.QueryOf(a, lease_->query), {&a, 1},
                           {.k = degree + options_.optimize_k,
                            .eps = options_.optimize_eps,
                            .max_distances = kSearchBudget * degree,
                            .look_ahead = options_.look_ahead});
  for (const Scored c : nearest) graph_.Prefetch(c.vertex());

  const size_t wanted = kOpenings * degree;
  float least_gain = -kUnbounded;
  const auto keep_best = [&] {
    if (openings_.size() <= wanted) return;
    const auto last = openings_.begin() + static_cast<ptrdiff_t>(wanted);
    std::nth_element(openings_.begin(), last, openings_.end(),
                     [](const Opening& x, const Opening& y) { return x.gain > y.gain; });
    least_gain = last->gain;
    openings_.resize(wanted);
  };
  openings_.clear();
  for (const Scored found : nearest) {
    const Vertex c = found.vertex();
    if (c == a || graph_.HasEdge(a, c)) continue;
    size_t count = openings_.size();
    openings_.resize(count + degree);
    for (size_t slot = 0; slot < degree; ++slot) {
      const float gain = graph_.weights(c)[slot] - found.distance();
      openings_[count] = {gain, {c, found.distance()}, graph_.neighbors(c)[slot]};
      count += gain > least_gain;
    }
    openings_.resize(count);
    if (count >= 3 * wanted) keep_best();
  }
  keep_best();
  far_ends_.resize(openings_.size());
  distances_.resize(openings_.size());
  std::ranges::transform(openings_, far_ends_.begin(), &Opening::d);
}

bool LocalSwapper::TrySwap(Vertex a, Graph::Link b) {
  const float bound = b.weight + std::ranges::max(openings_, {}, &Opening::gain).gain;
  space_.Score(space_.QueryOf(b.to, lease_->query), {far_ends_, bound}, distances_.data());
  const Opening* best = nullptr;
  float to_d = 0;
  double best_gain = 0;
  for (size_t i = 0; i < openings_.size(); ++i) {
    const auto& [gain, c, d] = openings_[i];
    if (distances_[i] >= bound || double{b.weight} + gain - distances_[i] <= best_gain) continue;
    // An earlier swap may have used either end, or the edge itself.
    if (d == b.to || graph_.HasEdge(b.to, d) || graph_.HasEdge(a, c.to)) continue;
    if (!graph_.HasEdge(c.to, d)) continue;
    std::tie(best, to_d) = std::tuple(&openings_[i], distances_[i]);
    best_gain = double{b.weight} + gain - to_d;
  }
  if (best == nullptr) return false;
  const auto& [gain, c, d] = *best;
  // The gain above was rounded, and the graph must never get worse.
  if (double{b.weight} + graph_.Weight(c.to, d) <= double{c.weight} + to_d) return false;

  const std::array changes = {graph_.Relink(a, b.to, c), graph_.Relink(c.to, d, {a, c.weight}),
                              graph_.Relink(b.to, a, {d, to_d}),
                              graph_.Relink(d, c.to, {b.to, to_d})};
  // One such path proves the graph connected. Asking for both also saves the few long edges between
  // clusters, whose swap would gain the most.
  if (HasShortPath(a, b.to) && HasShortPath(c.to, d)) return true;
  for (const Graph::Change& change : changes) graph_.Undo(change);
  return false;
}

// Of two or three edges.
bool LocalSwapper::HasShortPath(Vertex from, Vertex to) {
  CheckedSet& beside_target = lease_->marks;
  beside_target.Reset(graph_.size());
  beside_target.AddAll(graph_.neighbors(to));
  const auto is_two_away = [&](Vertex vertex) {
    return std::ranges::any_of(graph_.neighbors(vertex),
                               [&](Vertex next) { return beside_target.Contains(next); });
  };
  return is_two_away(from) || std::ranges::any_of(graph_.neighbors(from), is_two_away);
}

}  // namespace creg
