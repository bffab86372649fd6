#include "experiments/harness/builder.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"
#include "experiments/system/machine.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

// A build was disturbed if other work took this share of its time, and more than a moment.
constexpr double kDisturbedShare = 0.1;
constexpr double kDisturbedSeconds = 0.1;

std::string MachineName() { return ThisHost() + ThisCpu().name + ThisCpu().generation; }

}  // namespace

absl::StatusOr<BuiltIndex> Builder::Get(const BuildJob& job) {
  if (const auto known = by_key_.find(job.key); known != by_key_.end()) return known->second;
  absl::StatusOr<BuiltIndex> built = FindOrBuild(job);
  return by_key_[job.key] = std::move(built);
}

absl::StatusOr<BuiltIndex> Builder::FindOrBuild(const BuildJob& job) {
  if (options_.failed.contains(job.key)) return options_.failed.at(job.key);
  BuiltIndex earlier = {"", {}};
  if (job.persistent()) {
    in_use_.push_back(MarkInUse(job.key));
    if (std::optional<BuiltIndex> cached = Cached(job)) return *std::move(cached);
  }
  // Before the claim: a run that waits for one claim holds no other.
  if (job.earlier != nullptr) {
    CREG_ASSIGN_OR_RETURN(earlier, Get(*job.earlier));
  }
  if (!job.persistent()) return Build(job, earlier);
  const Descriptor claim = ClaimBuild(job);
  if (std::optional<BuiltIndex> cached = Cached(job)) return *std::move(cached);
  return Build(job, earlier);
}

std::optional<BuiltIndex> Builder::Cached(const BuildJob& job) {
  std::optional<StoredBuild> stored = FindIndex(job.key, options_.superseded);
  if (!stored) return std::nullopt;
  if (!IsIntact(job.key, *stored)) {
    if (damaged_.insert(job.key).second) {
      absl::FPrintF(stderr, "The cached index of %s is damaged, and is built again.\n",
                    job.Label());
    }
    return std::nullopt;
  }
  stored->build.cached |= !options_.built.contains(job.key);
  return BuiltIndex{IndexFolder(job.key), stored->build, stored->churn};
}

absl::StatusOr<Builder::Attempt> Builder::RunWorker(const BuildJob& job, const BuiltIndex& earlier,
                                                    const std::string& draft,
                                                    const std::string& verb) {
  const Entry& entry = job.entry;
  Attempt attempt = {};
  BuildRequest& request = attempt.request;
  if (!earlier.folder.empty()) request.start_from = earlier.folder + "/index";
  if (const std::optional<Churn>& churn = entry.churn) {
    request.churn =
        ChurnRequest{churn->pool.base_path, churn->pool.base_count, churn->Schedule(), {}};
    if (churn->start) request.churn->start = churn->start->base_path;
  }
  if (job.persistent()) {
    CREG_RETURN_IF_ERROR(MakeFolder(draft));
    request.index = draft + "/index";
    request.graph = draft + "/graph";
  }
  const WorkerOptions options = {scratch_, job.threads() > 1 ? kAnyCore : options_.core, job.seed,
                                 job.limits};
  CREG_ASSIGN_OR_RETURN(attempt.worker, Worker::Open(entry.algorithm, entry.dataset, options));
  if (attempt.worker->traits().learns && entry.dataset.learn_count > 0) {
    ProgressBar bar("Ground truth for the learn set of " + job.dataset_name);
    request.learn = LearnRequest{entry.dataset.learn_path, entry.dataset.learn_count, ""};
    CREG_ASSIGN_OR_RETURN(request.learn->neighbors, LearnNeighbors(entry.dataset, bar.Callback()));
  }
  ProgressBar bar(verb + " " + job.Label());
  const CpuWatch watch = attempt.worker->Watch();
  CREG_ASSIGN_OR_RETURN(attempt.reply, attempt.worker->Build(request, bar.Callback()));
  attempt.worker->Pause();
  const CpuUse use = watch.SinceStart();
  attempt.too_busy =
      use.preempted_seconds > std::max(kDisturbedShare * use.seconds, kDisturbedSeconds);
  return attempt;
}

absl::StatusOr<BuiltIndex> Builder::Build(const BuildJob& job, const BuiltIndex& earlier) {
  const std::string draft = scratch_.NewPath();
  CREG_ASSIGN_OR_RETURN(const Attempt attempt, RunWorker(job, earlier, draft, "Building"));
  const BuildReply& reply = attempt.reply;

  BuiltIndex built = {"", earlier.record};
  built.record.seconds += reply.seconds;
  built.record.peak_bytes = std::max(built.record.peak_bytes, reply.peak_bytes);
  built.record.idle_bytes = attempt.worker->traits().idle_bytes;
  built.record.too_busy |= attempt.too_busy;
  built.record.cpu = ThisCpu().name;
  built.record.cpu_generation = ThisCpu().generation;
  built.record.details.update(reply.details);
  if (const std::optional<Churn>& churn = job.entry.churn) {
    built.churn = {"", churn->turnovers * churn->half(), reply.seconds, reply.peak_bytes};
  }
  if (job.persistent()) {
    built.folder = IndexFolder(job.key);
    built.record.file_bytes = BytesAt(draft + "/index");
    CREG_RETURN_IF_ERROR(StoreIndex(job, {built.record, built.churn}, draft, scratch_));
  } else {
    built.worker = attempt.worker;
    built.worker->RestartPeak();
    built.request = attempt.request;
  }
  // On a cluster, builds share their nodes; only the job that has one to itself times them.
  stage_timings_[job.key] = {};
  if (options_.core != kAnyCore) CREG_RETURN_IF_ERROR(AddTiming(job, attempt));
  return built;
}

absl::Status Builder::AddTiming(const BuildJob& job, const Attempt& attempt) {
  BuildTimings& timings = stage_timings_[job.key];
  timings.machine = MachineName();
  timings.seconds.push_back(attempt.reply.seconds);
  timings.too_busy |= attempt.too_busy;
  return job.persistent() ? StoreTimings(job.key, timings) : absl::OkStatus();
}

absl::StatusOr<BuildTimings> Builder::Timings(const BuildJob& job, size_t count) {
  CREG_RETURN_IF_ERROR(Get(job).status());
  BuildTimings totals = {MachineName(), std::vector<double>(count)};
  BuiltIndex earlier = {"", {}};
  if (job.earlier != nullptr) {
    CREG_ASSIGN_OR_RETURN(totals, Timings(*job.earlier, count));
    CREG_ASSIGN_OR_RETURN(earlier, Get(*job.earlier));
  }
  if (!stage_timings_.contains(job.key)) {
    const BuildTimings stored = FindTimings(job.key);
    if (stored.machine == MachineName() && !stored.too_busy) stage_timings_[job.key] = stored;
  }
  const BuildTimings& own = stage_timings_[job.key];
  while (own.seconds.size() < count) {
    const std::string draft = scratch_.NewPath();
    const absl::StatusOr<Attempt> attempt = RunWorker(job, earlier, draft, "Timing the build of");
    std::error_code ignored;
    std::filesystem::remove_all(draft, ignored);
    CREG_RETURN_IF_ERROR(attempt.status());
    CREG_RETURN_IF_ERROR(AddTiming(job, *attempt));
  }
  for (size_t i = 0; i < count; ++i) totals.seconds[i] += own.seconds[i];
  totals.too_busy |= own.too_busy;
  return totals;
}

void Builder::ReleaseWorkers() {
  std::erase_if(by_key_,
                [](const auto& entry) { return entry.second.ok() && entry.second->worker; });
}

}  // namespace creg::experiments
