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

enum class Purpose {
  kRun,
  // On a cluster's node: a named dataset that is not at hand is planned from its description.
  kJob,
  // Likewise; and a fault in a user's class is an error, where a run shows it as a failed
  // algorithm.
  kDryRun,
};

// Checks every dataset, so that no fault of the input shows after hours of building.
absl::StatusOr<std::vector<DatasetPlan>> PlanStudies(const Config& config, Purpose purpose);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_PLAN_H_
