#include "experiments/harness/loaded_index.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

// However slow an algorithm is, its recall rests on at least this many queries.
constexpr size_t kMinScoredQueries = 30;

// A turn is pre-empted once it has lost this share of its time. The floor is what waking a process
// can take on an idle virtual machine.
constexpr double kPreemptedShare = 0.03;
constexpr double kPreemptedFloorSeconds = 300e-6;

// One core gives one second of CPU time a second; the rest allows for the clocks' error.
constexpr double kMoreThanOneCore = 1.05;

// Reading an index of some gigabytes takes less. A library that tunes itself may take a minute.
constexpr double kSlowLoadSeconds = 10;

constexpr int kMaxWarmUpSteps = 40;
constexpr double kStillGrowing = 1.01;

}  // namespace

LoadedIndex::LoadedIndex(const AlgorithmConfig& algorithm, const BuiltIndex& index,
                         Workload& workload, const WorkerOptions& options)
    : algorithm_(algorithm),
      folder_(index.folder),
      rebuild_(index.request),
      workload_(workload),
      options_(options),
      answers_path_(options.scratch.NewPath()),
      worker_(index.worker) {}

absl::StatusOr<std::unique_ptr<LoadedIndex>> LoadedIndex::Load(const AlgorithmConfig& algorithm,
                                                               const BuiltIndex& index,
                                                               Workload& workload,
                                                               const WorkerOptions& options) {
  std::unique_ptr<LoadedIndex> loaded(new LoadedIndex(algorithm, index, workload, options));
  // A worker takes filters and threads only once, so one that other races share cannot have them.
  if (index.worker == nullptr || !workload.masks_path.empty() || options.batch_threads > 1) {
    CREG_RETURN_IF_ERROR(loaded->Restart());
  } else {
    index.worker->set_job_seconds(0);
    loaded->traits_ = index.worker->traits();
  }
  return loaded;
}

absl::Status LoadedIndex::Restart() {
  if (loaded()) job_seconds_ = worker_->job_seconds();
  worker_.reset();
  CREG_ASSIGN_OR_RETURN(worker_, Worker::Open(algorithm_, workload_.dataset, options_));
  traits_ = worker_->traits();
  CREG_RETURN_IF_ERROR(folder_.empty() ? worker_->Build(rebuild_).status()
                                       : worker_->Load(folder_ + "/index", explores()));
  if (!workload_.masks_path.empty()) {
    CREG_RETURN_IF_ERROR(
        worker_->SetFilters({workload_.masks_path, workload_.choices_path, algorithm_.filter_as}));
  }
  load_seconds_ = folder_.empty() ? 0 : worker_->job_seconds();
  worker_->set_job_seconds(job_seconds_);
  worker_->Pause();
  worker_->RestartPeak();
  return absl::OkStatus();
}

bool LoadedIndex::slow_to_load() const { return load_seconds_ > kSlowLoadSeconds; }

void LoadedIndex::Unload() {
  if (folder_.empty() || !loaded()) return;
  job_seconds_ = worker_->job_seconds();
  worker_.reset();
}

// A search for a stored vector finds that vector too.
size_t LoadedIndex::RequestedK() const {
  return workload_.queries.k + (!workload_.vertices_path.empty() && !explores());
}

absl::StatusOr<std::vector<std::vector<Json>>> LoadedIndex::Ladders() {
  if (!algorithm_.ladders.empty() && !has_budget()) return algorithm_.ladders;
  CREG_ASSIGN_OR_RETURN(LadderReply reply, worker_->Ladder(RequestedK(), explores()));
  reply.other_ladders.insert(reply.other_ladders.begin(), std::move(reply.settings));
  return reply.other_ladders;
}

PassRequest LoadedIndex::RequestFor(const Json& setting, QueryRange range) const {
  return {.k = RequestedK(),
          .setting = setting,
          .queries = workload_.queries.vectors_path,
          .first = range.first,
          .count = range.count,
          .min_count = range.count,
          .out = answers_path_,
          .vertices = explores() ? IfPresent<std::string>(workload_.vertices_path) : std::nullopt};
}

absl::StatusOr<PassReply> LoadedIndex::Run(const PassRequest& request) {
  std::error_code ignored;
  std::filesystem::remove(answers_path_, ignored);
  CREG_ASSIGN_OR_RETURN(PassReply reply, worker_->Pass(request));
  peak_bytes_ = std::max(peak_bytes_, reply.peak_bytes);
  return reply;
}

absl::StatusOr<std::vector<int64_t>> LoadedIndex::ReadAnswers(QueryRange range) const {
  std::vector<int64_t> ids(range.count * RequestedK());
  const absl::StatusOr<InputFile> file = InputFile::Open(answers_path_);
  if (!file.ok() || file->size() != ids.size() * sizeof(int64_t)) {
    return Nonsense("not ", RequestedK(), " ids for each of ", range.count, " queries");
  }
  CREG_RETURN_IF_ERROR(file->ReadAt(0, ids.data(), file->size()));
  const size_t k = workload_.queries.k;
  if (RequestedK() == k) return ids;

  std::vector<int64_t> others;
  for (size_t i = 0; i < range.count; ++i) {
    for (const int64_t id : std::span(ids).subspan(i * (k + 1), k + 1)) {
      if (id != workload_.queries.vertices[range.first + i]) others.push_back(id);
    }
    others.resize((i + 1) * k, -1);
  }
  return others;
}

absl::Status LoadedIndex::ScoreAnswers(QueryRange range, Point& point) {
  CREG_ASSIGN_OR_RETURN(const std::vector<int64_t> all_ids, ReadAnswers(range));
  const size_t k = workload_.queries.k;
  const size_t end = std::min(range.first + range.count, point.answers.size());
  bool changed = false;
  for (size_t query = range.first; query < end; ++query) {
    const std::span<const int64_t> ids = std::span(all_ids).subspan((query - range.first) * k, k);
    const uint64_t checksum = Checksum().Add(ids.data(), ids.size_bytes()).value();
    if (checksum == point.answers[query].checksum) continue;
    const absl::StatusOr<QueryScore> score = workload_.scorer.Score(query, ids);
    if (!score.ok()) return Nonsense(score.status().message());
    point.answers[query] = {checksum, *score};
    changed = true;
  }
  if (!changed) return absl::OkStatus();
  uint64_t by_id = 0;
  uint64_t by_distance = 0;
  for (const Point::Answer& answer : point.answers) {
    by_id += answer.score.hits_by_id;
    by_distance += answer.score.hits_by_distance;
  }
  const double wanted = point.answers.size() * k;
  point.record.recall = by_id / wanted;
  point.record.recall_by_distance = by_distance / wanted;
  // Whole distances tie so often that the ids of the truth are largely a matter of chance.
  if (workload().dataset.metric == Metric::kHamming) point.record.recall = by_distance / wanted;
  return absl::OkStatus();
}

absl::StatusOr<Point> LoadedIndex::Score(const Json& setting, size_t count, double max_seconds) {
  PassRequest request = RequestFor(setting, {0, count});
  request.min_count = std::min(kMinScoredQueries, count);
  request.max_seconds = max_seconds;
  request.count_work = true;
  CREG_ASSIGN_OR_RETURN(const PassReply reply, Run(request));
  worker_->Pause();

  const auto per_query = [&](std::optional<double> total) {
    return total ? std::optional(*total / reply.count) : std::nullopt;
  };
  Point point = {.record = {}, .seconds_per_query = reply.seconds / reply.count};
  point.timed_by_batch = reply.latencies_us.empty();
  point.record.setting = setting;
  point.record.queries = reply.count;
  point.record.distance_computations = per_query(reply.distance_computations);
  point.record.hops = per_query(reply.hops);
  point.answers.resize(reply.count);
  CREG_RETURN_IF_ERROR(ScoreAnswers({0, reply.count}, point));
  return point;
}

absl::Status LoadedIndex::WarmUp(const Point& point, double seconds) {
  const size_t all = workload_.queries.count;
  size_t next = 0;
  double spent = 0;
  double earlier_bytes = 0;
  for (int step = 0; step < kMaxWarmUpSteps; step += spent >= seconds) {
    PassRequest request = RequestFor(point.record.setting, {next, all - next});
    request.min_count = 1;
    request.max_seconds = seconds / 2;
    const Stopwatch watch;
    CREG_ASSIGN_OR_RETURN(const PassReply reply, Run(request));
    next = (next + reply.count) % all;
    spent += watch.seconds();
    const bool growing = reply.peak_bytes > kStillGrowing * earlier_bytes;
    if (spent >= seconds && !growing) break;
    earlier_bytes = reply.peak_bytes;
  }
  worker_->Pause();
  return absl::OkStatus();
}

absl::StatusOr<Turn> LoadedIndex::TakeTurn(Point& point, QueryRange warm_up, QueryRange timed) {
  const Json& setting = point.record.setting;
  const CpuWatch watch = worker_->Watch();
  CREG_ASSIGN_OR_RETURN(const PassReply warming, Run(RequestFor(setting, warm_up)));
  CREG_ASSIGN_OR_RETURN(PassReply reply, Run(RequestFor(setting, timed)));
  worker_->Pause();
  const CpuUse use = watch.SinceStart();
  CREG_RETURN_IF_ERROR(ScoreAnswers(timed, point));

  // The time is that on the wall, so waiting counts, and so do helpers on the worker's own core.
  // Helpers that have left that core, or the cores of a throughput race, are charged here.
  const double cores = use.cpu_seconds / use.seconds / std::max<size_t>(options_.batch_threads, 1);
  used_other_cores_ |= cores > kMoreThanOneCore;
  const double bearable = kPreemptedShare * (warming.seconds + reply.seconds);
  return Turn{.queries = reply.count,
              .seconds = reply.seconds * (cores > kMoreThanOneCore ? cores : 1),
              .latencies_us = std::move(reply.latencies_us),
              .preempted = use.preempted_seconds > std::max(bearable, kPreemptedFloorSeconds)};
}

absl::StatusOr<Answers> LoadedIndex::AnswerAll(const Json& setting) {
  const QueryRange all = {0, workload_.queries.count};
  Answers answers;
  CREG_ASSIGN_OR_RETURN(answers.reply, Run(RequestFor(setting, all)));
  worker_->Pause();
  CREG_ASSIGN_OR_RETURN(answers.ids, ReadAnswers(all));
  return answers;
}

}  // namespace creg::experiments
