#ifndef EXPERIMENTS_JOBS_JOB_PLAN_H_
#define EXPERIMENTS_JOBS_JOB_PLAN_H_

#include <memory>
#include <string>
#include <vector>

#include "experiments/harness/build_job.h"
#include "experiments/studies/plan.h"

namespace creg::experiments {

// All that decides which jobs there are.
struct PlanOptions {
  std::string config_path;
  std::string out_folder;
  std::vector<std::string> only = {};
  std::string other_worker = {};
  bool export_ann_benchmarks = false;
};

// The timing of one study's entries on one dataset at one k, in shared rounds.
struct RaceJob {
  const DatasetPlan& plan;
  Variant variant;
  std::vector<const BuildJob*> builds;  // One for each entry.
  std::vector<size_t> build_repeats;    // Likewise: how often its build is timed.
  std::string export_folder;            // May be empty.
  // Of the builds, the queries, the study's settings, and the code that measures.
  std::string key;

  std::string Label() const;
  bool HasUserCode() const;
};

// A config as jobs: datasets are prepared, indexes built, races run, and the results reported.
struct JobPlan {
  PlanOptions options;
  Config config;
  std::vector<DatasetPlan> datasets = {};
  BuildJobs builds = {};
  std::vector<RaceJob> races = {};
};

// The config as the options change it.
absl::StatusOr<Config> ConfigFor(const PlanOptions& options);

// Prepares the datasets. The jobs refer to the plan's own parts, so it cannot move.
absl::StatusOr<std::unique_ptr<const JobPlan>> PlanJobs(const PlanOptions& options, Config config,
                                                        Fetch fetch);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_JOB_PLAN_H_
