#ifndef EXPERIMENTS_HARNESS_RACE_H_
#define EXPERIMENTS_HARNESS_RACE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "experiments/harness/contestant.h"
#include "experiments/harness/entry.h"

namespace creg::experiments {

// An entry on its way through a race. Once `status` is an error, it takes no further part.
struct Runner {
  const Entry& entry;
  absl::Status status = absl::OkStatus();
  std::optional<BuiltIndex> index = std::nullopt;
  std::unique_ptr<Contestant> contestant = nullptr;
  std::vector<Point> points = {};
};

// Picks each loaded runner's settings, scores them, and then times all in interleaved rounds.
void Race(const StudyConfig& study, const std::string& label, std::vector<Runner>& runners);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RACE_H_
