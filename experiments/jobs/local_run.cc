#include "experiments/jobs/local_run.h"

#include "creg/base/status_macros.h"
#include "experiments/jobs/race_runner.h"
#include "experiments/jobs/results_folder.h"

namespace creg::experiments {

absl::StatusOr<size_t> RunLocally(const JobPlan& plan, const LocalOptions& options) {
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  const ResultsFolder folder(plan);
  CREG_ASSIGN_OR_RETURN(const Backlog backlog, Begin(plan, options.redo));
  std::set<std::string> awaited;
  for (const RaceJob* race : backlog.races) awaited.insert(race->key);

  RaceRunner runner({.core = options.core, .superseded = folder.superseded()}, scratch);
  for (const RaceJob* race : backlog.races) {
    CREG_ASSIGN_OR_RETURN(const RaceRecord record, runner.Run(*race));
    CREG_RETURN_IF_ERROR(folder.Store(*race, record));
    awaited.erase(race->key);
    if (awaited.empty()) break;
    CREG_RETURN_IF_ERROR(folder.WriteResults(backlog.done_races, awaited).status());
  }
  CREG_ASSIGN_OR_RETURN(const size_t failures, folder.WriteResults(backlog.done_races));
  folder.ForgetUserCode();
  return failures;
}

}  // namespace creg::experiments
