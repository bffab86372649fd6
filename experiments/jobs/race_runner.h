#ifndef EXPERIMENTS_JOBS_RACE_RUNNER_H_
#define EXPERIMENTS_JOBS_RACE_RUNNER_H_

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "experiments/harness/participant.h"
#include "experiments/jobs/job_plan.h"
#include "experiments/jobs/lineup.h"

namespace creg::experiments {

struct RaceRecord {
  std::optional<ProvenanceRecord> provenance;  // Empty if it was never run.
  DatasetRecord dataset;
  std::vector<RunRecord> runs = {};
  std::vector<RunRecord> pacers = {};

  size_t failures() const { return std::ranges::count(runs, false, &RunRecord::ok); }
};

// Runs race jobs in this process, and whatever builds they lack.
class RaceRunner {
 public:
  RaceRunner(const BuilderOptions& options, ScratchFolder& scratch)
      : core_(options.core), scratch_(scratch), builder_(options, scratch) {}

  // An entry's failure is its own, and no error.
  absl::StatusOr<RaceRecord> Run(const RaceJob& race, const Lineup& lineup);

 private:
  using Workloads = std::map<std::string, std::unique_ptr<Workload>>;  // By Dataset::checksum.

  void Build(const RaceJob& race, const Field& field, bool repeat);
  absl::Status QualifyAll(const RaceJob& race, const Field& field, Workloads& workloads);

  int core_;
  ScratchFolder& scratch_;
  Builder builder_;
  const DatasetPlan* last_plan_ = nullptr;
  std::map<std::string, std::optional<double>> lid_by_dataset_;
  std::unique_ptr<Estimator> estimator_;
};

// The record of a race that was never run.
RaceRecord FailedRace(const RaceJob& race, const Lineup& lineup, const absl::Status& reason);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_RACE_RUNNER_H_
