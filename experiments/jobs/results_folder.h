#ifndef EXPERIMENTS_JOBS_RESULTS_FOLDER_H_
#define EXPERIMENTS_JOBS_RESULTS_FOLDER_H_

#include <set>
#include <string>

#include "experiments/harness/index_store.h"
#include "experiments/jobs/job_plan.h"

namespace creg::experiments {

// A run's output. Each finished race is kept under its key in jobs/, so that a run can resume, and
// results.json is put together from those. They are not in the shared cache: whoever names another
// folder wants another measurement.
class ResultsFolder {
 public:
  explicit ResultsFolder(const JobPlan& plan) : plan_(plan) {}

  // Better to learn now that it cannot be written than after hours.
  absl::Status Create() const;

  // A path in jobs/.
  std::string JobFile(const std::string& name) const;

  bool Has(const RaceJob& race) const;
  // Whether it is there, and no algorithm in it failed.
  bool IsDone(const RaceJob& race) const;
  absl::Status Store(const RaceJob& race, const RaceRecord& record) const;
  void Forget(const RaceJob& race) const;
  // Once a run has ended: no key covers what a user's class imports.
  void ForgetUserCode() const;

  // A rebuild is noted here, so that it holds for a cluster's jobs, and when the run is resumed.
  absl::Status Supersede(const BuildJob& build) const;
  Superseded superseded() const;

  // Writes results.json from the stored races, and gives the number of failed runs. Both sets hold
  // keys: of the races that an earlier run timed, and of those that are left out as still to come.
  absl::StatusOr<size_t> WriteResults(const std::set<std::string>& reused,
                                      const std::set<std::string>& awaited = {}) const;

 private:
  // Empty if it is missing or damaged.
  std::optional<RaceRecord> Read(const RaceJob& race) const;

  const JobPlan& plan_;
};

// Draws the figures, tables and page from a folder's results.json. Gives the exit status.
absl::StatusOr<int> Report(const std::string& folder);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_RESULTS_FOLDER_H_
