#ifndef EXPERIMENTS_STUDIES_RUN_H_
#define EXPERIMENTS_STUDIES_RUN_H_

#include <string>

#include "experiments/config/config.h"

namespace creg::experiments {

struct RunOptions {
  std::string out_folder;
  int core;
  bool rebuild;
  bool export_ann_benchmarks;
};

// Runs every study, and rewrites results.json after each race. Gives the number of failed runs.
absl::StatusOr<size_t> RunStudies(const Config& config, const RunOptions& options);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_RUN_H_
