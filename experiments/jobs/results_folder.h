#ifndef EXPERIMENTS_JOBS_RESULTS_FOLDER_H_
#define EXPERIMENTS_JOBS_RESULTS_FOLDER_H_

#include <set>
#include <string>

#include "experiments/harness/index_store.h"
#include "experiments/jobs/job_plan.h"
#include "experiments/jobs/lineup.h"
#include "experiments/jobs/race_runner.h"

namespace creg::experiments {

// A run's output. A finished race is first a file of its own in jobs/, since a cluster's jobs end
// at any time, and is then added to results.json by tools/creg_tools/folder. Results are not in the
// shared cache: whoever names another folder wants another measurement.
class ResultsFolder {
 public:
  explicit ResultsFolder(const JobPlan& plan) : plan_(plan) {}

  // Better to learn now that it cannot be written than after hours.
  absl::Status Create() const;

  // A path in jobs/.
  std::string JobFile(const std::string& name) const;

  StoredRuns stored() const;

  // Whether the race has ended, and waits to be added.
  bool Has(const RaceJob& race) const;
  absl::Status Store(const RaceJob& race, const RaceRecord& record) const;

  // Readies what earlier runs have left: it is marked as cached, and those with these keys are due
  // again, even if this run is killed and resumed without its flags.
  absl::Status Reopen(const std::set<std::string>& outdated) const;

  // Adds the waiting races to results.json, which is to say how many more will come.
  absl::Status Publish(size_t unfinished_races) const;

  // A rebuild is noted here, so that it holds for a cluster's jobs, and when the run is resumed.
  absl::Status Supersede(const BuildJob& build) const;
  Superseded superseded() const;

 private:
  absl::Status Update(Json request) const;

  const JobPlan& plan_;
};

// Draws the figures, tables and page from a folder's results.json. Gives the exit status.
absl::StatusOr<int> Report(const std::string& folder);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_RESULTS_FOLDER_H_
