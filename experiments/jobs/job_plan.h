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

// Ends the key of a curve whose answers were also written in ann-benchmarks' layout.
inline constexpr char kExportedMark[] = "-exported";

// One run of the results, as a race would make it.
struct PlannedCurve {
  CurveName name;
  std::string family;  // See Entry::family().
  bool chosen;
  bool runs_user_code;
  std::string index;  // A digest of its builds, its search settings and the queries.
  std::string key;    // Of that, the study's way of timing, and the code that measures.
};

// The timing of one study's entries on one dataset at one k and filter, in shared rounds.
struct RaceJob {
  const DatasetPlan& plan;
  Variant variant;
  std::vector<const BuildJob*> builds;  // One for each entry.
  std::vector<size_t> build_repeats;    // Likewise: how often its build is timed.
  std::string export_folder;            // May be empty.
  std::vector<PlannedCurve> curves = {};
  std::string key = {};  // Its place in the plan, and a digest of its chosen curves' keys.

  std::string Label() const;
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
                                                        Purpose purpose);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_JOB_PLAN_H_
