#ifndef EXPERIMENTS_CONFIG_PLAN_SIZE_H_
#define EXPERIMENTS_CONFIG_PLAN_SIZE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace creg::experiments {

// How much work a config asks for. It is counted while the config is read, so that a plan which
// could never be run is refused before it fills the memory.
class PlanSize {
 public:
  static constexpr size_t kMaxBuildsInRace = 2000;
  static constexpr size_t kMaxBuilds = 20000;
  static constexpr size_t kMaxCurves = 100000;

  // Counts the builds of one dataset, which are raced once for each k or variant.
  absl::Status Add(size_t builds, size_t races) {
    builds_ += builds;
    curves_ += builds * races;
    if (builds > kMaxBuildsInRace) return TooLarge(kMaxBuildsInRace, "builds in one race");
    if (builds_ > kMaxBuilds) return TooLarge(kMaxBuilds, "builds (algorithms x grid x datasets)");
    if (curves_ > kMaxCurves) return TooLarge(kMaxCurves, "curves to measure (builds x k)");
    return absl::OkStatus();
  }

 private:
  static absl::Status TooLarge(size_t limit, const char* what) {
    return absl::InvalidArgumentError(absl::StrCat("the plan is too large: it has more than ",
                                                   limit, " ", what,
                                                   "; split it into several configs"));
  }

  size_t builds_ = 0;
  size_t curves_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_PLAN_SIZE_H_
