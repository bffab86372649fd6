#ifndef CREG_TUNING_CALIBRATOR_H_
#define CREG_TUNING_CALIBRATOR_H_

#include <cstddef>
#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "creg/base/thread_team.h"
#include "creg/graph/algorithm_options.h"
#include "creg/tuning/calibration.h"
#include "creg/tuning/searched_graph.h"

namespace creg {

// A scan of fewer vectors takes no longer than a traversal, so they need no calibration.
inline constexpr size_t kMinSizeToCalibrate = 1024;

inline constexpr size_t kMaxProbes = 4096;

struct CalibrationRequest {
  DataScale scale;
  std::span<const float> queries = {};  // Back to back. Without any, stored vectors serve.

  // If this is set, the calibration takes a small share of the time of so many insertions with
  // these options. Otherwise it measures all queries, and scans for their true neighbours.
  struct Budget {
    size_t insertions;
    ExtensionOptions options;
  };
  std::optional<Budget> budget = std::nullopt;

  ProgressFunction progress = nullptr;
};

// The graph has kMinSizeToCalibrate vertices or more. The result does not depend on the team.
absl::StatusOr<Calibration> MeasureCalibration(const SearchedGraph& searched,
                                               const CalibrationRequest& request, ThreadTeam& team);

}  // namespace creg

#endif  // CREG_TUNING_CALIBRATOR_H_
