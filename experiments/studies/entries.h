#ifndef EXPERIMENTS_STUDIES_ENTRIES_H_
#define EXPERIMENTS_STUDIES_ENTRIES_H_

#include <functional>
#include <vector>

#include "experiments/harness/entry.h"

namespace creg::experiments {

// A study is the list of curves that it wants of a dataset; the harness does the rest.
struct StudyInput {
  const StudyConfig& study;
  const DatasetConfig& config;
  const Dataset& dataset;
  // A random subset. They are nested: a smaller one is the first rows of a larger one.
  std::function<absl::StatusOr<Dataset>(size_t size)> draw;
};

// Every algorithm on the whole dataset. An exploration differs only in its tasks.
absl::StatusOr<std::vector<Entry>> AnnsEntries(const StudyInput& input);

// A random graph refined in stages, the configured algorithms, and schemes A to D.
absl::StatusOr<std::vector<Entry>> AblationEntries(const StudyInput& input);

// Every algorithm on nested random subsets.
absl::StatusOr<std::vector<Entry>> ScalabilityEntries(const StudyInput& input);

// Every algorithm on a random half of the dataset: fresh, and after the other half has come and
// gone. With drift, on the last third to arrive: fresh, and after it has replaced the other two.
absl::StatusOr<std::vector<Entry>> StreamingEntries(const StudyInput& input);

// Every algorithm on the whole dataset, once it is known that the study's filters can be made.
absl::StatusOr<std::vector<Entry>> FilteredEntries(const StudyInput& input);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_ENTRIES_H_
