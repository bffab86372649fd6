#ifndef EXPERIMENTS_JOBS_SLURM_JOB_H_
#define EXPERIMENTS_JOBS_SLURM_JOB_H_

#include <string>

#include "absl/status/statusor.h"

namespace creg::experiments {

struct SlurmStep {
  std::string out_folder;
  std::string name;  // "build", "measure-N" or "report".
  int core;
};

// What one of the jobs that Submit() made does on its node. Gives the exit status. The report job
// submits again what has failed, for as long as the config allows.
absl::StatusOr<int> RunSlurmStep(const SlurmStep& step);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_SLURM_JOB_H_
