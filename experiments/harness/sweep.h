#ifndef EXPERIMENTS_HARNESS_SWEEP_H_
#define EXPERIMENTS_HARNESS_SWEEP_H_

#include <array>
#include <cstddef>
#include <functional>
#include <set>

#include "absl/status/statusor.h"

namespace creg::experiments {

// The recalls at which speed is reported.
inline constexpr std::array<double, 2> kTargetRecalls = {0.95, 0.99};

struct Probe {
  double recall;
  double seconds_per_query;
};

struct SweepProblem {
  size_t rungs;  // Settings by rising effort; at least one.
  double lowest_recall;
  double highest_recall;
  // Each is asked at most once per rung: the first on a few queries, the second on all.
  std::function<absl::StatusOr<Probe>(size_t rung)> estimate;
  std::function<absl::StatusOr<Probe>(size_t rung)> measure;
};

// Picks rungs that span the range of recall, with two adjacent ones around each target that is
// within reach. It climbs from the bottom, so it never tries far more effort than is needed.
absl::StatusOr<std::set<size_t>> Sweep(const SweepProblem& problem);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_SWEEP_H_
