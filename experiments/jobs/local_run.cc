#include "experiments/jobs/local_run.h"

#include "creg/base/status_macros.h"
#include "experiments/jobs/race_runner.h"
#include "experiments/jobs/results_folder.h"

namespace creg::experiments {

absl::StatusOr<size_t> RunLocally(const JobPlan& plan, const LocalOptions& options) {
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  const ResultsFolder folder(plan);
  CREG_ASSIGN_OR_RETURN(const Backlog backlog, Begin(plan, options.redo));
  const StoredRuns stored = folder.stored();

  RaceRunner runner({.core = options.core, .superseded = folder.superseded()}, scratch);
  size_t failures = 0;
  size_t unfinished = backlog.races.size();
  for (const RaceJob* race : backlog.races) {
    CREG_ASSIGN_OR_RETURN(const RaceRecord record,
                          runner.Run(*race, stored.LineupOf(*race, StoredRuns::Where::kHere)));
    failures += record.failures();
    CREG_RETURN_IF_ERROR(folder.Store(*race, record));
    CREG_RETURN_IF_ERROR(folder.Publish(--unfinished));
  }
  if (backlog.races.empty()) CREG_RETURN_IF_ERROR(folder.Publish(0));
  return failures;
}

}  // namespace creg::experiments
