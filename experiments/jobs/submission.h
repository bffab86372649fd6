#ifndef EXPERIMENTS_JOBS_SUBMISSION_H_
#define EXPERIMENTS_JOBS_SUBMISSION_H_

#include <set>
#include <string>
#include <vector>

#include "experiments/jobs/job_plan.h"

namespace creg::experiments {

// What the jobs on a cluster are told, in a file of the run's folder. Each plans again from it.
struct Submission {
  PlanOptions options;  // With absolute paths.
  std::string plan_key;
  size_t attempt = 1;
  std::string cluster = {};  // The clusters that sbatch may choose among, or empty.
  // For each task of the array, the keys of an index and of those that go on from it.
  std::vector<std::vector<std::string>> tasks = {};
  std::vector<std::string> datasets = {};  // One for each timing job.
  // By key, over all attempts.
  std::set<std::string> submitted_builds = {};
  int outcome = -1;  // The exit status of the last report job, once it has ended.

  static absl::StatusOr<Submission> Read(const std::string& out_folder);
  absl::Status Write() const;
};

// Differs if any job of the plan does.
std::string PlanKey(const JobPlan& plan);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_SUBMISSION_H_
