#ifndef EXPERIMENTS_HARNESS_WORKLOAD_H_
#define EXPERIMENTS_HARNESS_WORKLOAD_H_

#include <memory>
#include <string>

#include "experiments/config/config.h"
#include "experiments/data/scoring.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {

// The queries of a race on one dataset, and the scorer of their answers.
struct Workload {
  static absl::StatusOr<std::unique_ptr<Workload>> Create(const Dataset& dataset,
                                                          const Variant& variant,
                                                          const StudyConfig& study,
                                                          ScratchFolder& scratch);
  Dataset dataset;
  QuerySet queries;
  Scorer scorer;
  std::string vertices_path;  // For an exploration: the protocol's "vertices".
  // For filtered searches: the protocol's "masks" and "choices".
  std::string masks_path = {};
  std::string choices_path = {};
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_WORKLOAD_H_
