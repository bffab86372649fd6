#ifndef CREG_SEARCH_FRONTIER_H_
#define CREG_SEARCH_FRONTIER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <span>

#include "creg/kernels/search_kernels.h"
#include "creg/search/candidate_queue.h"
#include "creg/search/result_set.h"
#include "creg/search/stopping_rule.h"
#include "creg/search/traversal_options.h"

namespace creg {

// Algorithm 1's S and R, and the stopping rule that ties them together.
//
// Three distances follow from R. Each is infinite until R is long enough, and then only falls:
//   radius_  the paper's r, the distance of the k-th result;
//   range_   the paper's r(1 + eps), or the distance of the result at the rule's width if that is
//            larger. No vertex beyond it is expanded;
//   bound_   the larger of range_ and the distance of the last result that is to be kept. A vertex
//            beyond it can be neither expanded nor returned.
//
// Invariant: every offered vertex within range_ has been expanded or is in S, except for the
// surplus of a crowd at one distance.
class Frontier {
 public:
  void Reset(const StoppingRule& rule, const TraversalOptions& options) {
    sift_ = ActiveSearchKernels().positions_below;
    rule_ = rule;
    rows_ = options.rows;
    kept_ = rule.k + options.spare;
    candidates_.Clear();
    const size_t length = std::max(kept_, rule.width);
    results_.Reset(length, rows_, /*ranked=*/!options.rough_radius || length > rule.k);
    radius_ = range_ = bound_ = least_popped_ = nearest_crowd_ = kUnbounded;
    last_popped_ = {kUnbounded, kNoVertex};
    ties_ = copies_ = {};
    exhausted_ = {std::numeric_limits<float>::quiet_NaN(), kNoVertex};  // It equals nothing.
    descending_ = true;
  }

  // Call it before the first Offer().
  void set_typical_distance(float distance) { rule_.scale.typical = distance; }
  const StoppingRule& rule() const { return rule_; }

  float radius() const { return radius_; }
  // Only a vertex nearer than this is worth scoring in full.
  float bound() const { return bound_; }

  // A vertex that `admits` refuses is travelled through, but never returned. `distances` may be
  // read kSiftOverrun past its end.
  void Offer(std::span<const Vertex> vertices, const float* distances, const auto& admits) {
    constexpr size_t kAtOnce = std::min(CandidateQueue::kMostAtOnce, ResultSet::kMostAtOnce);
    std::array<uint32_t, kAtOnce + kSiftOverrun> positions;
    for (size_t first = 0; first < vertices.size(); first += kAtOnce) {
      // Few pass, and at random, so sifting without a branch spares mispredictions.
      const size_t count = std::min(kAtOnce, vertices.size() - first);
      const std::span near(positions.data(),
                           sift_(bound_, distances + first, count, positions.data()));
      if (near.empty()) continue;
      candidates_.Add(&vertices[first], distances + first, near);
      if (results_.Offer(&vertices[first], distances + first, near, admits)) Shrink();
      candidates_.Tidy(range_);
    }
  }

  // Whether a vertex within the range is still to be expanded. next() is the nearest of them.
  bool HasNext() {
    while (NextIsSurplus()) [[unlikely]] {
        candidates_.PopNearest();
      }
    return next_distance() <= range_ && next_distance() < kUnbounded;
  }
  Vertex next() const { return candidates_.nearest(); }
  float next_distance() const { return candidates_.least_distance(); }
  void PopNext() {
    const Popped popped = {next_distance(), next()};
    candidates_.PopNearest();
    descending_ = popped.distance < least_popped_;
    least_popped_ = std::min(least_popped_, popped.distance);
    if (popped.distance == last_popped_.distance) [[unlikely]]
      NoteTie(popped);
    last_popped_ = popped;
  }

  // Whether the vertex popped last was the nearest so far.
  bool descending() const { return descending_; }

  const ResultSet& results() const { return results_; }
  // The best k, and the spare ones. In a sorted list of those, copies come on top.
  std::span<const Scored> Results(ResultSet::Order order) {
    return kept_ > rule_.k && order == ResultSet::Order::kNearestFirst
               ? results_.NearestWithCopies(kept_)
               : results_.Nearest(kept_, order);
  }

 private:
  struct Popped {
    float distance;
    Vertex vertex;
  };

  // Vertices at one distance are followed, but not without end: among many copies of one vector,
  // every search would visit them all.
  struct Crowd {
    Popped member = {kUnbounded, kNoVertex};
    size_t popped = 0;
  };

  bool AreCopies(Popped a, Popped b) const {
    return a.distance == b.distance && rows_ != nullptr && rows_->AreEqual(a.vertex, b.vertex);
  }

  bool NextIsSurplus() const {
    return next_distance() == exhausted_.distance &&
           (exhausted_.vertex == kNoVertex || AreCopies(exhausted_, {next_distance(), next()}));
  }

  [[gnu::noinline]] void NoteTie(Popped popped) {
    // The first allows the neighbours of several vertices. The second is enough to find the way out
    // of a crowd, which matters only for the nearest one.
    constexpr size_t kMostTiesAtRadius = 256;
    constexpr size_t kLeastCopies = 35;
    if (popped.distance != ties_.member.distance) ties_ = {popped};
    if (popped.distance == radius_ && ++ties_.popped >= kMostTiesAtRadius) {
      exhausted_ = {popped.distance, kNoVertex};
    } else if (AreCopies(popped, copies_.member)) {
      if (popped.distance < nearest_crowd_ && ++copies_.popped < kLeastCopies) return;
      // Under a filter, it may take many more to find as many as are wanted.
      if (popped.distance < results_.limit() && results_.CountWithin(popped.distance) < kept_)
        return;
      exhausted_ = popped;
      nearest_crowd_ = std::min(nearest_crowd_, popped.distance);
    } else if (AreCopies(popped, last_popped_)) {
      copies_ = {popped};
    }
  }

  void Shrink() {
    radius_ = results_.DistanceAt(rule_.k - 1);
    const float beam = results_.DistanceAt(std::max(rule_.k, rule_.width) - 1);
    if (beam == kUnbounded) return;
    range_ = rule_.RangeAround(radius_);
    if (rule_.width > rule_.k) range_ = std::max(range_, beam);
    bound_ = std::max(results_.DistanceAt(kept_ - 1), range_);
  }

  CandidateQueue candidates_;
  ResultSet results_;
  decltype(SearchKernels::positions_below) sift_ = nullptr;
  StoppingRule rule_ = {1, 0};
  const RawRows* rows_ = nullptr;
  size_t kept_ = 1;
  float radius_ = 0;
  float range_ = 0;
  float bound_ = 0;
  float least_popped_ = 0;
  Popped last_popped_ = {};
  Crowd ties_;
  Crowd copies_;
  float nearest_crowd_ = 0;  // Of those that have been exhausted.
  // No more copies of this vertex are expanded, or without one, no more vertices at this distance.
  Popped exhausted_ = {};
  bool descending_ = true;
};

}  // namespace creg

#endif  // CREG_SEARCH_FRONTIER_H_
