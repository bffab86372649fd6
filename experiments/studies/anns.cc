#include "experiments/studies/entries.h"

namespace creg::experiments {

absl::StatusOr<std::vector<Entry>> AnnsEntries(const StudyInput& input) {
  std::vector<Entry> entries;
  entries.reserve(input.config.algorithms.size());
  for (const AlgorithmConfig& algorithm : input.config.algorithms) {
    entries.push_back({algorithm, input.dataset});
  }
  return entries;
}

}  // namespace creg::experiments
