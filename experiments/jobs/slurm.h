#ifndef EXPERIMENTS_JOBS_SLURM_H_
#define EXPERIMENTS_JOBS_SLURM_H_

#include <string>

#include "experiments/jobs/backlog.h"
#include "experiments/jobs/submission.h"

namespace creg::experiments {

// Hands a plan's open jobs to Slurm, unless those of its folder are still in the queue.
absl::Status StartOnSlurm(const JobPlan& plan, Redo redo);

// Submits the builds as an array, then a timing job for each dataset, then the report: all or none.
// Each runs `creg job`.
absl::Status Submit(const JobPlan& plan, const Backlog& backlog, Submission submission);

// Waits until the folder's jobs have left the queue, prints what the report job did, and gives its
// exit status.
absl::StatusOr<int> WaitForSlurm(const std::string& out_folder);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_SLURM_H_
