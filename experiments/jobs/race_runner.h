#ifndef EXPERIMENTS_JOBS_RACE_RUNNER_H_
#define EXPERIMENTS_JOBS_RACE_RUNNER_H_

#include <map>
#include <string>

#include "experiments/harness/participant.h"
#include "experiments/jobs/job_plan.h"

namespace creg::experiments {

// Runs race jobs in this process, and whatever builds they lack.
class RaceRunner {
 public:
  RaceRunner(const BuilderOptions& options, ScratchFolder& scratch)
      : core_(options.core), scratch_(scratch), builder_(options, scratch) {}

  // An entry's failure is its own, and no error.
  absl::StatusOr<RaceRecord> Run(const RaceJob& race);

 private:
  void Build(const RaceJob& race, std::vector<Participant>& participants);

  int core_;
  ScratchFolder& scratch_;
  Builder builder_;
  const DatasetPlan* last_plan_ = nullptr;
  std::map<std::string, std::optional<double>> lid_by_dataset_;
  std::unique_ptr<Estimator> estimator_;
};

// The record of a race that was never run.
RaceRecord FailedRace(const RaceJob& race, const absl::Status& reason);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_RACE_RUNNER_H_
