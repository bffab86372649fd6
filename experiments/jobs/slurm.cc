#include "experiments/jobs/slurm.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <map>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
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
constexpr size_t kUsualArraySize = 1001;
constexpr double kMaxPollSeconds = 30;
constexpr double kMaxSilenceSeconds = 1800;  // A controller may be restarting.

// A run's jobs are found again by their names.
std::string JobName(const std::string& kind, const std::string& out_folder) {
  return absl::StrCat("creg-", kind, "-", Checksum().Add(out_folder).hex().substr(0, 8));
}

// A user's own defaults for squeue, or a hidden partition, must not make a job look finished.
absl::StatusOr<Words> QueuedJobs(const std::string& out_folder) {
  Words command = {"env"};
  for (const char* filter :
       {"ACCOUNT", "LICENSES", "NAMES", "PARTITION", "QOS", "STATES", "USERS"}) {
    command.insert(command.end(), {"-u", absl::StrCat("SQUEUE_", filter)});
  }
  command.insert(command.end(), {"squeue", "--all", "--noheader", "--format=%i",
                                 absl::StrCat("--name=", JobName("build", out_folder), ",",
                                              JobName("measure", out_folder), ",",
                                              JobName("report", out_folder))});
  const std::string cluster = Submission::Read(out_folder).value_or(Submission()).cluster;
  if (!cluster.empty()) command.push_back("--clusters=" + cluster);
  CREG_ASSIGN_OR_RETURN(const std::string listing, OutputOf(command));
  Words ids = absl::StrSplit(listing, '\n', absl::SkipWhitespace());
  std::erase_if(ids, [](const std::string& line) { return line.starts_with("CLUSTER:"); });
  return ids;
}

// The value of --clusters among the config's options for sbatch, or empty.
std::string ClustersOf(const SlurmConfig& slurm) {
  for (const std::string& option : slurm.options) {
    if (option.starts_with("--clusters=") || option.starts_with("--cluster=")) {
      return option.substr(option.find('=') + 1);
    }
  }
  return "";
}

// The most tasks that an array may have; 0 where there are no arrays.
size_t MaxArraySize(const SlurmConfig& slurm) {
  size_t size = kUsualArraySize;
  Words command = {"scontrol", "show", "config"};
  const Words clusters = absl::StrSplit(ClustersOf(slurm), ',', absl::SkipEmpty());
  if (clusters.size() == 1) command.insert(command.begin() + 1, "--clusters=" + clusters[0]);
  const std::string settings = OutputOf(command).value_or("");
  for (const absl::string_view line : absl::StrSplit(settings, '\n')) {
    const std::pair<std::string, std::string> setting = absl::StrSplit(line, '=');
    size_t value = 0;
    if (absl::StripAsciiWhitespace(setting.first) == "MaxArraySize" &&
        absl::SimpleAtoi(setting.second, &value)) {
      size = value;
    }
  }
  return size;
}

const BuildJob* FirstStageIn(const Backlog& backlog, const BuildJob* build) {
  while (std::ranges::count(backlog.builds, build->earlier) > 0) build = build->earlier;
  return build;
}

// A job that has a node to itself still gets only the memory that it asks for, and 0 asks for all.
Words TimingFlags(const SlurmConfig& slurm) {
  const auto names_memory = [](const std::string& option) { return option.starts_with("--mem"); };
  if (slurm.memory_mb > 0 || std::ranges::any_of(slurm.options, names_memory))
    return {"--exclusive"};
  return {"--exclusive", "--mem=0"};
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
    // Jobs can wait only for others on their own cluster, so all follow the first.
    if (!cluster_.empty()) command.push_back("--clusters=" + cluster_);
    command.insert(command.end(), flags.begin(), flags.end());
    const bool is_array = !flags.empty() && flags.back().starts_with("--array=");
    const std::string log = absl::StrCat(absl::StrReplaceAll(folder.JobFile(step), {{"%", "%%"}}),
                                         is_array ? "-%a" : "", ".try", attempt_, ".log");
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
    const std::pair<std::string, std::string> id_and_cluster =
        absl::StrSplit(absl::StripAsciiWhitespace(*reply), ';');
    cluster_ = id_and_cluster.second;
    return ids_.emplace_back(id_and_cluster.first);
  }

  // Gives what to wait for in place of each task.
  absl::StatusOr<Words> AddBuilds(size_t tasks, int threads) {
    const size_t most = tasks > 0 ? MaxArraySize(plan_.config.slurm) : 0;
    Words task_ids;
    while (task_ids.size() < tasks) {
      const size_t count = std::min(most, tasks - task_ids.size());
      Words flags = {absl::StrCat("--cpus-per-task=", threads)};
      if (count > 0) flags.push_back(absl::StrCat("--array=0-", count - 1));
      CREG_ASSIGN_OR_RETURN(const std::string id,
                            Add(absl::StrCat("build-", task_ids.size()), {}, flags));
      if (count == 0) task_ids.push_back(id);
      for (size_t i = 0; i < count; ++i) task_ids.push_back(absl::StrCat(id, "_", i));
    }
    return task_ids;
  }

  const Words& ids() const { return ids_; }

 private:
  void Cancel() const {
    Words command = {"scancel"};
    if (!cluster_.empty()) command.push_back("--clusters=" + cluster_);
    command.insert(command.end(), ids_.rbegin(), ids_.rend());
    OutputOf(command).status().IgnoreError();
  }

  const JobPlan& plan_;
  size_t attempt_;
  Words ids_;
  std::string cluster_;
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
    if (build.entry.algorithm.chosen &&
        environments.insert(build.entry.algorithm.type->environment).second) {
      PrepareEnvironment(build.entry.algorithm).IgnoreError();
    }
  }
  CREG_ASSIGN_OR_RETURN(const Backlog backlog, Begin(plan, redo));
  return Submit(plan, backlog, {.options = plan.options, .plan_key = PlanKey(plan)});
}

absl::Status Submit(const JobPlan& plan, const Backlog& backlog, Submission submission) {
  const ResultsFolder folder(plan);
  const std::vector<std::set<size_t>> awaited = Divide(backlog, submission);
  submission.cluster = ClustersOf(plan.config.slurm);
  CREG_RETURN_IF_ERROR(submission.Write());
  CREG_RETURN_IF_ERROR(WriteFileAtomically(folder.JobFile("job.sh"), kScript));

  Submitter submitter(plan, submission.attempt);
  int threads = 1;
  for (const BuildJob* build : backlog.builds) {
    threads = std::max(threads, build->threads());
    std::error_code ignored;
    std::filesystem::remove(folder.JobFile(build->key + ".error"), ignored);
  }
  CREG_ASSIGN_OR_RETURN(const Words task_ids,
                        submitter.AddBuilds(submission.tasks.size(), threads));
  for (size_t i = 0; i < awaited.size(); ++i) {
    Words after;
    for (const size_t task : awaited[i]) after.push_back(task_ids[task]);
    CREG_RETURN_IF_ERROR(
        submitter.Add(absl::StrCat("measure-", i), after, TimingFlags(plan.config.slurm)).status());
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
