#ifndef EXPERIMENTS_HARNESS_EXPORT_RUN_H_
#define EXPERIMENTS_HARNESS_EXPORT_RUN_H_

#include <string>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Runs every query once more at each of the participant's settings, and writes the answers under
// `folder`, as ann-benchmarks lays them out.
absl::Status ExportRun(const std::string& dataset_name, const Participant& participant,
                       const std::string& folder);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_EXPORT_RUN_H_
