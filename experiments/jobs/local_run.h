#ifndef EXPERIMENTS_JOBS_LOCAL_RUN_H_
#define EXPERIMENTS_JOBS_LOCAL_RUN_H_

#include "experiments/jobs/backlog.h"

namespace creg::experiments {

struct LocalOptions {
  int core;
  Redo redo;
};

// Runs the open jobs one after another, and rewrites results.json after each race. Gives the number
// of failed runs.
absl::StatusOr<size_t> RunLocally(const JobPlan& plan, const LocalOptions& options);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_LOCAL_RUN_H_
