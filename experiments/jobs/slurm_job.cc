#include "experiments/jobs/slurm_job.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/index_store.h"
#include "experiments/jobs/race_runner.h"
#include "experiments/jobs/results_folder.h"
#include "experiments/jobs/slurm.h"

namespace creg::experiments {
namespace {

absl::StatusOr<size_t> Position(const std::string& text, size_t count) {
  size_t position = 0;
  if (absl::SimpleAtoi(text, &position) && position < count) return position;
  return absl::InvalidArgumentError("no such job was submitted");
}

// A job that Slurm ends at a limit, or whose node fails, leaves no word.
absl::Status Unfinished(const char* kind) {
  return absl::InternalError(
      absl::StrCat("its ", kind, " job did not finish; see its log in jobs/"));
}

// The step is "build-FIRST", and runs the task FIRST plus its place in its array, if it is in one.
absl::StatusOr<int> BuildStep(const JobPlan& plan, const Submission& submission,
                              const SlurmStep& step) {
  const size_t count = submission.tasks.size();
  CREG_ASSIGN_OR_RETURN(const size_t first,
                        Position(step.name.substr(step.name.find('-') + 1), count));
  const char* place = std::getenv("SLURM_ARRAY_TASK_ID");
  CREG_ASSIGN_OR_RETURN(const size_t offset,
                        Position(place == nullptr ? "0" : place, count - first));
  const size_t task = first + offset;
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  // Not pinned: where Slurm does not confine them, all tasks of a node would pick the same core.
  Builder builder({.core = kAnyCore, .superseded = ResultsFolder(plan).superseded()}, scratch);
  int status = 0;
  for (const BuildJob& build : plan.builds.all()) {
    if (std::ranges::count(submission.tasks[task], build.key) == 0) continue;
    const std::string error(builder.Get(build).status().message());
    absl::PrintF("%s: %s\n", build.Label(), error.empty() ? "built" : error);
    if (error.empty()) continue;
    CREG_RETURN_IF_ERROR(
        WriteFileAtomically(ResultsFolder(plan).JobFile(build.key + ".error"), error));
    status = 1;
  }
  return status;
}

absl::StatusOr<int> MeasureStep(const JobPlan& plan, const Submission& submission,
                                const SlurmStep& step) {
  CREG_ASSIGN_OR_RETURN(const size_t dataset, Position(step.name.substr(step.name.find('-') + 1),
                                                       submission.datasets.size()));
  const ResultsFolder folder(plan);
  // A failed build is not tried again on a node that is held for timing.
  BuilderOptions options = {
      .core = step.core, .superseded = folder.superseded(), .built = submission.submitted_builds};
  for (const std::string& key : submission.submitted_builds) {
    const absl::StatusOr<std::string> error = ReadFile(folder.JobFile(key + ".error"), 1 << 20);
    if (error.ok() || !FindIndex(key, options.superseded)) {
      options.failed[key] = error.ok() ? absl::InternalError(*error) : Unfinished("build");
    }
  }
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  RaceRunner runner(options, scratch);
  int status = 0;
  const StoredRuns stored = folder.stored();
  for (const RaceJob& race : plan.races) {
    if (race.plan.name != submission.datasets[dataset] || folder.Has(race)) continue;
    const Lineup lineup = stored.LineupOf(race, StoredRuns::Where::kHere);
    if (lineup.timed.empty()) continue;
    CREG_ASSIGN_OR_RETURN(const RaceRecord record, runner.Run(race, lineup));
    CREG_RETURN_IF_ERROR(folder.Store(race, record));
    if (record.failures() > 0) status = 1;
  }
  return status;
}

absl::StatusOr<int> ReportStep(const JobPlan& plan, Submission submission) {
  const ResultsFolder folder(plan);
  for (const auto& [race, lineup] : RemainderOf(plan).lineups) {
    if (folder.Has(*race)) continue;
    CREG_RETURN_IF_ERROR(folder.Store(*race, FailedRace(*race, lineup, Unfinished("timing"))));
  }
  CREG_RETURN_IF_ERROR(folder.Publish(0));
  const Backlog failed = RemainderOf(plan);
  CREG_ASSIGN_OR_RETURN(const int reported, Report(plan.options.out_folder));
  if (!failed.races.empty() && submission.attempt <= plan.config.slurm.retries) {
    Submission next = submission;
    ++next.attempt;
    const absl::Status submitted = Submit(plan, failed, next);
    if (submitted.ok()) return 1;
    absl::PrintF("What failed could not be submitted again: %s\n", submitted.message());
  }
  submission.outcome = !failed.races.empty() || reported != 0 ? 1 : 0;
  CREG_RETURN_IF_ERROR(submission.Write());
  return submission.outcome;
}

}  // namespace

absl::StatusOr<int> RunSlurmStep(const SlurmStep& step) {
  CREG_ASSIGN_OR_RETURN(const Submission submission, Submission::Read(step.out_folder));
  CREG_ASSIGN_OR_RETURN(Config config, ConfigFor(submission.options));
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<const JobPlan> plan,
                        PlanJobs(submission.options, std::move(config), Purpose::kJob));
  if (PlanKey(*plan) != submission.plan_key) {
    return absl::InvalidArgumentError(
        "the code, the config or a dataset has changed since this job was submitted; submit again");
  }
  if (step.name.starts_with("build")) return BuildStep(*plan, submission, step);
  if (step.name == "report") return ReportStep(*plan, submission);
  return MeasureStep(*plan, submission, step);
}

}  // namespace creg::experiments
