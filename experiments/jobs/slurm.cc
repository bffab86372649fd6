#include "experiments/jobs/slurm.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <map>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/worker.h"
#include "experiments/jobs/results_folder.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

using Words = std::vector<std::string>;

// The command comes as arguments, so no shell reads a user's text.
constexpr char kScript[] = "#!/bin/sh\nexec \"$@\"\n";
constexpr double kMaxPollSeconds = 30;
constexpr double kMaxSilenceSeconds = 1800;  // A controller may be restarting.

// A run's jobs are found again by their names.
std::string JobName(const std::string& kind, const std::string& out_folder) {
  return absl::StrCat("creg-", kind, "-", Checksum().Add(out_folder).hex().substr(0, 8));
}

absl::StatusOr<Words> QueuedJobs(const std::string& out_folder) {
  const std::string names =
      absl::StrCat(JobName("build", out_folder), ",", JobName("measure", out_folder), ",",
                   JobName("report", out_folder));
  CREG_ASSIGN_OR_RETURN(const std::string ids,
                        OutputOf({"squeue", "--noheader", "--format=%i", "--name=" + names}));
  return Words(absl::StrSplit(ids, '\n', absl::SkipWhitespace()));
}

const BuildJob* FirstStageIn(const Backlog& backlog, const BuildJob* build) {
  while (std::ranges::count(backlog.builds, build->earlier) > 0) build = build->earlier;
  return build;
}

class Submitter {
 public:
  Submitter(const JobPlan& plan, size_t attempt) : plan_(plan), attempt_(attempt) {}

  // `step` is the operand of `creg job`. Gives the job's id.
  absl::StatusOr<std::string> Add(const std::string& step, const Words& after, const Words& flags) {
    const SlurmConfig& slurm = plan_.config.slurm;
    const std::string& out_folder = plan_.options.out_folder;
    const std::string kind = step.substr(0, step.find('-'));
    const ResultsFolder folder(plan_);
    Words command = {"sbatch", "--parsable", "--nodes=1", "--ntasks=1"};
    if (!slurm.partition.empty()) command.push_back("--partition=" + slurm.partition);
    if (!slurm.constraint.empty()) command.push_back("--constraint=" + slurm.constraint);
    if (slurm.time_minutes > 0) command.push_back(absl::StrCat("--time=", slurm.time_minutes));
    if (slurm.memory_mb > 0) command.push_back(absl::StrCat("--mem=", slurm.memory_mb, "M"));
    if (!after.empty()) command.push_back("--dependency=afterany:" + absl::StrJoin(after, ":"));
    command.insert(command.end(), slurm.options.begin(), slurm.options.end());
    command.insert(command.end(), flags.begin(), flags.end());
    const std::string log = absl::StrCat(absl::StrReplaceAll(folder.JobFile(step), {{"%", "%%"}}),
                                         kind == "build" ? "-%a" : "", ".try", attempt_, ".log");
    command.insert(command.end(), {"--job-name=" + JobName(kind, out_folder),
                                   "--chdir=" + out_folder, "--output=" + log});
    command.insert(command.end(), {folder.JobFile("job.sh"), "env", "CREG_ROOT=" + ProjectPath("."),
                                   "CREG_CACHE=" + CacheFolder(),
                                   absl::StrCat("CREG_HARDWARE=", SimdLevelName(WorkerSimdLevel())),
                                   OwnProgram(), "job", out_folder, step});
    const absl::StatusOr<std::string> reply = OutputOf(command);
    if (!reply.ok()) {
      if (!ids_.empty()) Cancel();
      return reply.status();
    }
    return ids_.emplace_back(reply->substr(0, reply->find_first_of(";\n")));
  }

  const Words& ids() const { return ids_; }

 private:
  void Cancel() const {
    Words command = {"scancel"};
    command.insert(command.end(), ids_.rbegin(), ids_.rend());
    OutputOf(command).status().IgnoreError();
  }

  const JobPlan& plan_;
  size_t attempt_;
  Words ids_;
};

// Fills in the tasks and datasets, and gives for each dataset the tasks that it waits for. An index
// and those that go on from it are one task, so that the array has no order within it.
std::vector<std::set<size_t>> Divide(const Backlog& backlog, Submission& submission) {
  submission.tasks.clear();
  submission.datasets.clear();
  std::map<const BuildJob*, size_t> task_of;
  for (const BuildJob* build : backlog.builds) {
    const BuildJob* first = FirstStageIn(backlog, build);
    if (first == build) submission.tasks.emplace_back();
    task_of[build] = first == build ? submission.tasks.size() - 1 : task_of[first];
    submission.tasks[task_of[build]].push_back(build->key);
    submission.submitted_builds.insert(build->key);
  }
  std::vector<std::set<size_t>> awaited;
  for (const RaceJob* race : backlog.races) {
    Words& names = submission.datasets;
    const size_t position = std::ranges::find(names, race->plan.name) - names.begin();
    if (position == names.size()) {
      names.push_back(race->plan.name);
      awaited.emplace_back();
    }
    for (const BuildJob* build : race->builds) {
      if (task_of.contains(build)) awaited[position].insert(task_of[build]);
    }
  }
  return awaited;
}

}  // namespace

absl::Status StartOnSlurm(const JobPlan& plan, Redo redo) {
  if (plan.options.out_folder.find('\\') != std::string::npos) {
    return absl::InvalidArgumentError(plan.options.out_folder +
                                      ": Slurm cannot log to a path with a backslash");
  }
  CREG_ASSIGN_OR_RETURN(const Words queued, QueuedJobs(plan.options.out_folder));
  if (!queued.empty()) {
    const absl::StatusOr<Submission> earlier = Submission::Read(plan.options.out_folder);
    if (redo != Redo::kNothing || !earlier.ok() || earlier->plan_key != PlanKey(plan)) {
      return absl::InvalidArgumentError(absl::StrCat(
          plan.options.out_folder, ": other work for this folder is in the queue, as the jobs ",
          absl::StrJoin(queued, " "), "; wait for them, cancel them, or name another --out"));
    }
    absl::PrintF("Nothing is submitted: this folder's jobs are still in the queue: %s\n",
                 absl::StrJoin(queued, " "));
    return absl::OkStatus();
  }
  // Here, since compute nodes often cannot download. One that fails does so again in its job.
  std::set<std::string> environments;
  for (const BuildJob& build : plan.builds.all()) {
    if (environments.insert(build.entry.algorithm.type->environment).second) {
      PrepareEnvironment(build.entry.algorithm).IgnoreError();
    }
  }
  CREG_ASSIGN_OR_RETURN(const Backlog backlog, Begin(plan, redo));
  return Submit(
      plan, backlog,
      {.options = plan.options, .plan_key = PlanKey(plan), .reused_races = backlog.done_races});
}

absl::Status Submit(const JobPlan& plan, const Backlog& backlog, Submission submission) {
  const ResultsFolder folder(plan);
  const std::vector<std::set<size_t>> awaited = Divide(backlog, submission);
  CREG_RETURN_IF_ERROR(submission.Write());
  CREG_RETURN_IF_ERROR(WriteFileAtomically(folder.JobFile("job.sh"), kScript));

  Submitter submitter(plan, submission.attempt);
  std::string array;
  if (!backlog.builds.empty()) {
    int threads = 1;
    for (const BuildJob* build : backlog.builds) {
      threads = std::max(threads, build->threads());
      std::error_code ignored;
      std::filesystem::remove(folder.JobFile(build->key + ".error"), ignored);
    }
    CREG_ASSIGN_OR_RETURN(array,
                          submitter.Add("build", {},
                                        {absl::StrCat("--array=0-", submission.tasks.size() - 1),
                                         absl::StrCat("--cpus-per-task=", threads)}));
  }
  for (size_t i = 0; i < awaited.size(); ++i) {
    Words after;
    for (const size_t task : awaited[i]) after.push_back(absl::StrCat(array, "_", task));
    CREG_RETURN_IF_ERROR(
        submitter.Add(absl::StrCat("measure-", i), after, {"--exclusive"}).status());
  }
  CREG_RETURN_IF_ERROR(submitter.Add("report", Words(submitter.ids()), {}).status());
  absl::PrintF(
      "Submitted %d builds, the timing of %d datasets and the report, as the jobs %s\n"
      "Their logs go to %s\n",
      backlog.builds.size(), awaited.size(), absl::StrJoin(submitter.ids(), " "),
      folder.JobFile(""));
  return absl::OkStatus();
}

absl::StatusOr<int> WaitForSlurm(const std::string& out_folder) {
  {
    ProgressBar bar("Waiting for Slurm");
    Stopwatch silence;
    for (double seconds = 0.5;; seconds = std::min(seconds * 1.05, kMaxPollSeconds)) {
      const absl::StatusOr<Words> queued = QueuedJobs(out_folder);
      if (queued.ok() && queued->empty()) break;
      if (queued.ok()) silence = Stopwatch();
      if (silence.seconds() > kMaxSilenceSeconds) return queued.status();
      bar.Update(-1);
      std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
    }
  }
  CREG_ASSIGN_OR_RETURN(const Submission submission, Submission::Read(out_folder));
  const std::string log =
      JobPath(out_folder, absl::StrCat("report.try", submission.attempt, ".log"));
  std::fputs(ReadFile(log, 64 << 20).value_or("").c_str(), stdout);
  if (submission.outcome >= 0) return submission.outcome;
  return absl::InternalError("the report job did not finish; see " + log);
}

}  // namespace creg::experiments
