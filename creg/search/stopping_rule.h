#ifndef CREG_SEARCH_STOPPING_RULE_H_
#define CREG_SEARCH_STOPPING_RULE_H_

#include <cmath>
#include <cstddef>
#include <limits>

namespace creg {

// An eps so wide that only a budget of distances ends the search.
inline constexpr float kUnlimitedEps = 1e30f;

inline constexpr size_t kNoBudget = std::numeric_limits<size_t>::max();

// A search ends when no vertex that it has yet to expand lies within the range, or when its budget
// of distances is spent.
struct StoppingRule {
  // `radius` is the distance of the k-th nearest vertex so far. The paper's r(1 + eps) would narrow
  // a negative radius, as the inner product has them.
  float RangeAround(float radius) const { return radius + eps * std::abs(radius); }

  size_t k;   // It is at least 1.
  float eps;  // With 0, this is the beam search of other graph indexes, of width k.
  size_t max_distances = kNoBudget;
};

}  // namespace creg

#endif  // CREG_SEARCH_STOPPING_RULE_H_
