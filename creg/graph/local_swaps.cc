#include "creg/graph/local_swaps.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

namespace creg {
namespace {

// For each edge of the vertex, its search may compute so many distances, and so many candidates are
// kept. Both are rough choices that trade one iteration's gain against its time; the study
// configs/local/techniques.json measures what refinement then gains.
constexpr size_t kDistancesPerEdge = 16;
constexpr size_t kCandidatesPerEdge = 2;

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
    if (auto edit = TrySwap(a, {b.vertex(), b.distance()})) edits.push_back(*std::move(edit));
  }
}

// It keeps only the most promising, since each costs a distance for every edge that is tried.
void LocalSwapper::FindCandidates(Vertex a) {
  const size_t degree = graph_.degree();
  const std::span<const Scored> nearest = scratch_->searcher.Run(
      graph_, vectors_, vectors_.space.QueryOf(a, scratch_->query), {&a, 1},
      {.k = degree + options_.k, .eps = options_.eps, .max_distances = kDistancesPerEdge * degree},
      options_.look_ahead);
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
    if (!graph_.HasEdge(c.to, d)) continue;
    std::tie(best, to_d) = std::tuple(&candidates_[i], distances_[i]);
    best_gain = double{b.weight} + gain - to_d;
  }
  if (best == nullptr) return std::nullopt;
  const auto& [gain, c, d] = *best;
  // The gain above was rounded, and the graph must never get worse.
  if (double{b.weight} + graph_.Weight(c.to, d) <= double{c.weight} + to_d) return std::nullopt;

  graph_.Relink(a, b.to, c);
  graph_.Relink(c.to, d, {a, c.weight});
  graph_.Relink(b.to, a, {d, to_d});
  graph_.Relink(d, c.to, {b.to, to_d});
  // One such path proves the graph connected. Asking for both also saves the few long edges between
  // clusters, whose swap would gain the most.
  const std::optional<ShortPath> path = FindShortPath(a, b.to);
  if (!path || !FindShortPath(c.to, d)) {
    graph_.Revert();
    return std::nullopt;
  }
  EdgeEdit edit = graph_.TakeEdit();
  GraphDraft::AddWitness({a, path->first}, edit);
  if (path->first != path->second) GraphDraft::AddWitness({path->first, path->second}, edit);
  GraphDraft::AddWitness({b.to, path->second}, edit);
  return edit;
}

std::optional<LocalSwapper::ShortPath> LocalSwapper::FindShortPath(Vertex from, Vertex to) {
  VisitedSet& beside_target = scratch_->marks;
  beside_target.Reset(graph_.capacity());
  beside_target.AddAll(graph_.neighbors(to));
  for (const Vertex first : graph_.neighbors(from)) {
    if (beside_target.Contains(first)) return ShortPath{first, first};
  }
  for (const Vertex first : graph_.neighbors(from)) {
    for (const Vertex second : graph_.neighbors(first)) {
      if (beside_target.Contains(second)) return ShortPath{first, second};
    }
  }
  return std::nullopt;
}

}  // namespace creg
