#ifndef EXPERIMENTS_HARNESS_PARTICIPANT_H_
#define EXPERIMENTS_HARNESS_PARTICIPANT_H_

#include <memory>
#include <optional>
#include <vector>

#include "experiments/harness/entry.h"
#include "experiments/harness/loaded_index.h"

namespace creg::experiments {

// One build on its way through a race. Once `status` is an error, it takes no further part.
struct Participant {
  const Entry& entry;
  absl::Status status = absl::OkStatus();
  std::optional<BuiltIndex> built = std::nullopt;
  BuildTimings build_timings = {};  // Empty unless the build was repeated.
  std::optional<GraphRecord> graph = std::nullopt;
  std::unique_ptr<LoadedIndex> index = nullptr;
  std::vector<Point> points = {};
  std::vector<TargetRecord> targets = {};  // Of its algorithm, over all builds.
  std::optional<Interval> mean_build_seconds = std::nullopt;
  bool fresh_processes = true;
  bool dropped = false;  // Other builds of its grid have clearly beaten it.
  bool best = false;     // Among the builds of its grid.

  bool racing() const { return status.ok() && !dropped; }
};

using Field = std::vector<Participant*>;

// The builds of each algorithm, in order of first appearance. They make one curve.
std::vector<Field> ByAlgorithm(const Field& field);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_PARTICIPANT_H_
