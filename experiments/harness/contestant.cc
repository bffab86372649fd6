#include "experiments/harness/contestant.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

// However slow an algorithm is, its recall rests on at least this many queries.
constexpr size_t kMinScoredQueries = 30;

absl::Status Nonsense(const auto&... cause) {
  return absl::InternalError(absl::StrCat("the worker returned nonsense: ", cause...));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Course>> Course::Create(const Dataset& dataset, Variant variant,
                                                       const StudyConfig& study,
                                                       ScratchFolder& scratch) {
  ProgressBar bar(
      absl::StrCat("Ground truth for ", dataset.base_count, " vectors, k = ", variant.k));
  CREG_ASSIGN_OR_RETURN(
      QuerySet queries,
      variant.task == Task::kSearch
          ? SearchQueries(dataset, variant.k, bar.Callback())
          : ExplorationQueries(dataset, {study.explorations, variant.k, study.seed},
                               bar.Callback()));
  CREG_ASSIGN_OR_RETURN(Scorer scorer, Scorer::Create(dataset, queries));

  std::string vertices_path;
  if (variant.task != Task::kSearch) {
    vertices_path = scratch.NewPath();
    CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(vertices_path));
    Random random(study.seed, /*stream=*/0x5eed);
    for (const uint32_t vertex : queries.vertices) {
      const uint32_t seed =
          variant.task == Task::kExplore ? vertex : random.Below(dataset.base_count);
      const uint32_t pair[] = {vertex, seed};
      CREG_RETURN_IF_ERROR(file.Write(pair, sizeof pair));
    }
    CREG_RETURN_IF_ERROR(file.Commit());
  }
  return std::make_unique<Course>(
      Course{dataset, std::move(queries), std::move(scorer), vertices_path});
}

Contestant::Contestant(std::shared_ptr<Worker> worker, Course& course, std::string answers_path)
    : worker_(std::move(worker)),
      course_(course),
      answers_path_(std::move(answers_path)),
      explores_(!course.vertices_path.empty() && traits().value("explores", Json()) == true) {}

absl::StatusOr<std::unique_ptr<Contestant>> Contestant::Load(const AlgorithmConfig& algorithm,
                                                             const BuiltIndex& index,
                                                             Course& course,
                                                             const Workplace& workplace) {
  std::shared_ptr<Worker> worker = index.worker;
  if (worker == nullptr) {
    CREG_ASSIGN_OR_RETURN(worker, Worker::Open(algorithm, course.dataset, workplace));
  }
  worker->StartJob();
  std::unique_ptr<Contestant> contestant(
      new Contestant(worker, course, workplace.scratch.NewPath()));
  if (index.worker == nullptr) {
    const Json load = {
        {"op", "load"}, {"index", index.folder + "/index"}, {"explore", contestant->explores_}};
    CREG_RETURN_IF_ERROR(worker->Ask(load).status());
  }
  return contestant;
}

// A search for a stored vector finds that vector too.
size_t Contestant::RequestedK() const {
  return course_.queries.k + (!course_.vertices_path.empty() && !explores_);
}

absl::StatusOr<std::vector<Json>> Contestant::Ladder() {
  CREG_ASSIGN_OR_RETURN(
      Json reply, worker_->Ask({{"op", "ladder"}, {"k", RequestedK()}, {"explore", explores_}}));
  if (!reply["settings"].is_array() || reply["settings"].empty()) return Nonsense("no settings");
  return reply["settings"].get<std::vector<Json>>();
}

absl::StatusOr<PassResult> Contestant::Run(const Json& setting, const PassOptions& options) {
  std::error_code ignored;
  std::filesystem::remove(answers_path_, ignored);
  Json request = {{"op", "pass"},
                  {"k", RequestedK()},
                  {"setting", setting},
                  {"queries", course_.queries.vectors_path},
                  {"first", options.first},
                  {"count", options.count},
                  {"min_count", std::min(options.min_count, options.count)},
                  {"max_seconds", options.max_seconds},
                  {"count_work", options.count_work},
                  {"out", answers_path_}};
  if (explores_) request["vertices"] = course_.vertices_path;
  CREG_ASSIGN_OR_RETURN(Json reply, worker_->Ask(request));

  PassResult result{};
  try {
    result.count = reply.at("count");
    result.seconds = reply.at("seconds");
    peak_bytes_ = std::max<uint64_t>(peak_bytes_, reply.at("peak_bytes"));
    if (!reply["latencies_us"].is_null()) reply["latencies_us"].get_to(result.latencies_us);
  } catch (const Json::exception& error) {
    return Nonsense(error.what());
  }
  if (result.count < request["min_count"] || result.count > options.count || result.seconds <= 0) {
    return Nonsense(result.count, " of ", options.count, " queries in ", result.seconds, " s");
  }
  const auto per_query = [&](const Json& total) {
    return total.is_number() ? std::optional(total.get<double>() / result.count) : std::nullopt;
  };
  result.distance_computations = per_query(reply["distance_computations"]);
  result.hops = per_query(reply["hops"]);
  CREG_ASSIGN_OR_RETURN(result.ids, ReadAnswers(options.first, result.count));
  return result;
}

absl::StatusOr<std::vector<int64_t>> Contestant::ReadAnswers(size_t first, size_t count) const {
  std::vector<int64_t> ids(count * RequestedK());
  const absl::StatusOr<InputFile> file = InputFile::Open(answers_path_);
  if (!file.ok() || file->size() != ids.size() * sizeof(int64_t)) {
    return Nonsense("not ", RequestedK(), " ids for each of ", count, " queries");
  }
  CREG_RETURN_IF_ERROR(file->ReadAt(0, ids.data(), file->size()));
  const size_t k = course_.queries.k;
  if (RequestedK() == k) return ids;

  std::vector<int64_t> others;
  for (size_t i = 0; i < count; ++i) {
    for (const int64_t id : std::span(ids).subspan(i * (k + 1), k + 1)) {
      if (id != course_.queries.vertices[first + i]) others.push_back(id);
    }
    others.resize((i + 1) * k, -1);
  }
  return others;
}

absl::Status Contestant::Record(const PassResult& pass, size_t first, Point& point) {
  const size_t k = course_.queries.k;
  for (size_t query = first; query < std::min(first + pass.count, point.answers.size()); ++query) {
    const std::span<const int64_t> ids = std::span(pass.ids).subspan((query - first) * k, k);
    const uint64_t checksum = Checksum().Add(ids.data(), ids.size_bytes()).value();
    if (checksum == point.answers[query].checksum) continue;
    const absl::StatusOr<QueryScore> score = course_.scorer.Score(query, ids);
    if (!score.ok()) return Nonsense(score.status().message());
    point.answers[query] = {checksum, *score};
  }
  uint64_t by_id = 0;
  uint64_t by_distance = 0;
  for (const Point::Answer& answer : point.answers) {
    by_id += answer.score.hits_by_id;
    by_distance += answer.score.hits_by_distance;
  }
  const double wanted = point.answers.size() * k;
  point.curve.recall = by_id / wanted;
  point.recall_by_distance = by_distance / wanted;
  return absl::OkStatus();
}

absl::StatusOr<Point> Contestant::Score(const Json& setting, size_t count, double max_seconds) {
  CREG_ASSIGN_OR_RETURN(const PassResult pass, Run(setting, {.count = count,
                                                             .min_count = kMinScoredQueries,
                                                             .max_seconds = max_seconds,
                                                             .count_work = true}));
  Point point = {.setting = setting, .seconds_per_query = pass.seconds / pass.count};
  point.curve.distance_computations = pass.distance_computations;
  point.curve.hops = pass.hops;
  point.answers.resize(pass.count);
  CREG_RETURN_IF_ERROR(Record(pass, 0, point));
  return point;
}

absl::Status Contestant::Time(Point& point, const PassOptions& options) {
  CREG_ASSIGN_OR_RETURN(const PassResult pass, Run(point.setting, options));
  point.curve.qps_rounds.push_back(pass.count / pass.seconds);
  point.latencies_us.insert(point.latencies_us.end(), pass.latencies_us.begin(),
                            pass.latencies_us.end());
  return Record(pass, options.first, point);
}

}  // namespace creg::experiments
