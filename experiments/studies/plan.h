#ifndef EXPERIMENTS_STUDIES_PLAN_H_
#define EXPERIMENTS_STUDIES_PLAN_H_

#include <string>
#include <vector>

#include "experiments/harness/race.h"

namespace creg::experiments {

// What one study does on one dataset: a race of these entries for each of its variants.
struct DatasetPlan {
  size_t study;  // Its position in the config.
  std::string name;
  Dataset dataset;
  std::vector<Entry> entries;
};

// Fetches and checks every dataset, so that no fault of the input shows after hours of building.
absl::StatusOr<std::vector<DatasetPlan>> Plan(const Config& config);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_PLAN_H_
