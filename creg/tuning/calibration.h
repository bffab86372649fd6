#ifndef CREG_TUNING_CALIBRATION_H_
#define CREG_TUNING_CALIBRATION_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "creg/search/stopping_rule.h"
#include "creg/tuning/data_scale.h"

namespace creg {

// How hard a search is to try, and the distances that this is expected to cost.
struct Effort {
  // Where no traversal that was measured reaches a recall, only a scan does.
  static constexpr float kOutOfReach = 1e30f;

  StoppingRule RuleFor(size_t k, const RangeScale& scale) const {
    return {k, eps, kNoBudget, std::max(width, StoppingRule::FloorFor(eps)), scale};
  }

  float eps = 0;
  size_t width = 0;
  float cost = 0;
};

// The measured relation between effort and recall. An index file holds its bytes.
//
// Invariant: along each row of `settings`, neither the knob's value nor the cost falls.
struct Calibration {
  // Other values of k are interpolated or extrapolated, on the safe side.
  static constexpr std::array<size_t, 3> kMeasuredK = {1, 10, 100};
  // The two ways to spend effort: by eps, and by the width of a beam.
  enum Knob { kRange = 0, kBeam = 1 };
  // The recalls that have a setting run from 0.5 to 0.9999, with the misses falling evenly by
  // ratio.
  static constexpr size_t kTargets = 32;
  static double TargetAt(size_t place);

  // The default aims above the 0.95 that it promises, and high enough that a stored vector finds
  // itself. It is also at least the default eps, which adapts to queries that were not foreseen.
  static constexpr double kDefaultRecall = 0.975;
  // Where `may_have_strays` is set, the default aims at this instead, for up to ten results.
  static constexpr double kDefaultRecallAmongStrays = 0.993;

  struct Setting {
    float value;
    float cost;
  };

  // Recall jumps where eps reaches 0, and for a small k where it raises the floor on the width. No
  // value may be interpolated across such a step.
  static bool JumpsBetween(float low_eps, float high_eps, size_t k) {
    return (low_eps < 0) != (high_eps < 0) || std::max(k, StoppingRule::FloorFor(low_eps)) !=
                                                  std::max(k, StoppingRule::FloorFor(high_eps));
  }

  // The cheaper of the two knobs' settings for this recall, on an index that has had `changes`
  // additions and removals since it was measured.
  Effort ForRecall(double recall, size_t k, size_t changes) const;
  Effort ForRecall(double recall, size_t k, size_t changes, Knob knob) const;

  // The effort of a search that names none. For a k below ten, it is to be spent on a search for
  // ten. Without probes, its cost is unknown and left at 0.
  Effort ByDefault(size_t k, size_t changes) const;

  // About how many distances a search at this eps costs.
  float CostOfEps(float eps, size_t k) const;

  // Whether bytes that came from a file can be used.
  bool IsUsable() const;

  uint16_t probes = 0;  // The number of queries that were measured. It is 0 if there were none.
  // It is 1 if the probes show that a search finds the nearest vector more often than the others
  // of the first ten. That is usual, but a stray, which lies far from all its neighbours, is hard
  // to reach and may yet be the nearest to a query.
  uint8_t nearest_is_easier = 0;
  // It is 1 if the probes were stored vectors, and do not show that.
  uint8_t may_have_strays = 0;
  uint32_t size = 0;  // Of the index at that time.
  DataScale scale;
  // For each measured k: the largest eps that a quarter of the traces were long enough for. It is
  // well past recall 0.999.
  std::array<float, kMeasuredK.size()> widest_eps = {};
  std::array<std::array<std::array<Setting, kTargets>, 2>, kMeasuredK.size()> settings = {};
};

}  // namespace creg

#endif  // CREG_TUNING_CALIBRATION_H_
