#ifndef EXPERIMENTS_STUDIES_PLAN_H_
#define EXPERIMENTS_STUDIES_PLAN_H_

#include <string>
#include <vector>

#include "experiments/harness/entry.h"

namespace creg::experiments {

// What one study does on one dataset: a race of these entries for each of its variants.
struct DatasetPlan {
  const StudyConfig& study;
  std::string name;
  Dataset dataset;
  std::vector<Entry> entries;

  bool fetched() const { return !dataset.base_path.empty(); }
};

// With kNo, a named dataset that is not at hand is planned from its description, and cannot be run.
enum class Fetch { kNo, kYes };

// Checks every dataset, so that no fault of the input shows after hours of building.
absl::StatusOr<std::vector<DatasetPlan>> PlanStudies(const Config& config, Fetch fetch);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_PLAN_H_
