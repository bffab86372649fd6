#ifndef CREG_SEARCH_STOPPING_RULE_H_
#define CREG_SEARCH_STOPPING_RULE_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace creg {

// An eps so wide that only a budget of distances ends the search.
inline constexpr float kUnlimitedEps = 1e30f;

inline constexpr size_t kNoBudget = std::numeric_limits<size_t>::max();

// The length of which eps is a share. By default it is the paper's: the radius itself, which is the
// distance of the k-th nearest vertex so far.
//
// A constant that all of a query's distances share changes no ranking, but it is part of the
// radius. So the scale can be capped by two lengths that no such constant enters: the way from the
// radius to a typical vector, and a multiple of the graph's edges. The longer of the two counts, so
// an ordinary query does not meet the cap.
struct RangeScale {
  static constexpr float kUncapped = std::numeric_limits<float>::infinity();

  float At(float radius) const {
    return std::min(std::abs(radius - zero), std::max(least_cap, typical - radius));
  }

  float zero = 0;  // The radius is measured from here.
  float least_cap = kUncapped;
  float typical = -kUncapped;  // The distance of a typical vector, which the seeds tell.
};

// A search ends when no vertex that it has yet to expand lies within the range or among the `width`
// nearest, or when its budget of distances is spent.
struct StoppingRule {
  // The radius of a single result is a poor guide, and that of a copy is 0 whatever eps says. So
  // each hundredth of eps also widens the search by a vertex, up to this width.
  static constexpr size_t kFullFloor = 10;
  static constexpr float kEpsPerVertex = 0.01f;
  static size_t FloorFor(float eps) {
    return 1 + static_cast<size_t>(std::clamp(eps / kEpsPerVertex, 0.0f, kFullFloor - 1.0f));
  }

  // The paper's r(1 + eps) would narrow a negative radius, as the inner product has them.
  float RangeAround(float radius) const { return radius + eps * scale.At(radius); }

  size_t k;   // It is at least 1.
  float eps;  // With 0, this is the beam search of other graph indexes.
  size_t max_distances = kNoBudget;
  size_t width = 0;  // It has an effect only above k.
  RangeScale scale = {};
};

}  // namespace creg

#endif  // CREG_SEARCH_STOPPING_RULE_H_
