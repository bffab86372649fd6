#include "experiments/harness/builder.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/harness/provenance.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

namespace fs = std::filesystem;

uint64_t BytesAt(const std::string& path) {
  std::error_code error;
  if (fs::is_regular_file(path, error)) return fs::file_size(path, error);
  uint64_t bytes = 0;
  for (const auto& entry : fs::recursive_directory_iterator(path, error)) {
    if (entry.is_regular_file(error)) bytes += entry.file_size(error);
  }
  return bytes;
}

// The build parameters in which the stage before differs. Empty if there is none.
Json EarlierParameters(const AlgorithmConfig& algorithm) {
  Json earlier = Json::object();
  const baselines::AlgorithmType* compiled = algorithm.type->compiled;
  if (compiled != nullptr && compiled->predecessor) {
    if (const auto given = compiled->predecessor(ToParameters(algorithm.build, compiled->build))) {
      for (const auto& [name, value] : given->values()) earlier[name] = ToJson(value);
    }
  }
  for (const std::string& stage : algorithm.type->stages) {
    const auto parameter =
        std::ranges::find(algorithm.type->build, stage, &baselines::Parameter::name);
    const Json skipped = ToJson(parameter->default_value);
    if (algorithm.build.at(stage) != skipped) return {{stage, skipped}};
  }
  return earlier;
}

std::optional<AlgorithmConfig> PredecessorOf(const BuildRequest& request) {
  if (request.earlier_stage != nullptr) return *request.earlier_stage;
  const Json earlier = EarlierParameters(request.algorithm);
  if (earlier.empty()) return std::nullopt;
  AlgorithmConfig predecessor = request.algorithm;
  constexpr char kMark[] = " (earlier stage)";
  if (!predecessor.name.ends_with(kMark)) predecessor.name += kMark;
  predecessor.build.update(earlier);
  return predecessor;
}

absl::StatusOr<Json> RecordOf(Json reply, const Json& traits, const Json& earlier) {
  if (!reply["seconds"].is_number() || !reply["peak_bytes"].is_number()) {
    return absl::InternalError("the worker's reply to a build lacks its time or memory");
  }
  Json details = earlier.value("details", Json::object());
  if (reply["details"].is_object()) details.update(reply["details"]);
  return Json{{"seconds", reply["seconds"].get<double>() + earlier.value("seconds", 0.0)},
              {"peak_bytes", std::max(reply["peak_bytes"], earlier.value("peak_bytes", Json(0)))},
              {"idle_bytes", traits.value("idle_bytes", Json())},
              {"file_bytes", nullptr},
              {"cached", false},
              {"details", details}};
}

Json ChurnRecord(const Churn& churn, const Json& reply) {
  return {{"replaced", churn.turnovers * churn.half()},
          {"seconds", reply["seconds"]},
          {"peak_bytes", reply["peak_bytes"]}};
}

}  // namespace

absl::StatusOr<std::string> Builder::KeyOf(const BuildRequest& request, uint64_t seed) {
  const AlgorithmConfig& algorithm = request.algorithm;
  Json identity = {request.dataset.base_checksum,
                   MetricName(request.dataset.metric),
                   algorithm.type->name,
                   algorithm.build,
                   algorithm.module,
                   algorithm.class_name,
                   algorithm.interpreter,
                   seed,
                   SimdLevelName(WorkerSimdLevel()),
                   CpuName()};  // The build time is kept too, and holds for one CPU.
  if (const Churn* churn = request.churn) {
    identity.push_back({churn->pool.base_checksum, churn->slices, churn->turnovers});
  }
  for (const std::string& source : algorithm.type->sources) {
    if (!checksum_of_source_.contains(source)) {
      CREG_ASSIGN_OR_RETURN(const std::string code, ReadFile(source, 1 << 30));
      checksum_of_source_[source] = Checksum().Add(code).hex();
    }
    identity.push_back(checksum_of_source_[source]);
  }
  return absl::StrCat(algorithm.type->name, "-", Checksum().Add(ToText(identity)).hex());
}

absl::StatusOr<BuiltIndex> Builder::Get(const BuildRequest& request, const Workplace& workplace) {
  CREG_ASSIGN_OR_RETURN(const std::string key, KeyOf(request, workplace.seed));
  if (const auto known = by_key_.find(key); known != by_key_.end()) return known->second;

  const std::string folder = absl::StrCat(CacheFolder(), "/indexes/", key);
  absl::StatusOr<Json> record = ReadJsonFile(folder + "/build.json");
  if (!rebuild_ && record.ok() && record->is_object() &&
      (*record)["file_bytes"] == BytesAt(folder + "/index")) {
    (*record)["cached"] = true;
    return by_key_[key] = BuiltIndex{folder, *std::move(record)};
  }
  absl::StatusOr<BuiltIndex> built = Build(request, workplace, folder);
  return by_key_[key] = std::move(built);
}

absl::StatusOr<BuiltIndex> Builder::Build(const BuildRequest& request, const Workplace& workplace,
                                          const std::string& folder) {
  Json order = {{"op", "build"}, {"index", nullptr}, {"graph", nullptr}, {"start_from", nullptr}};
  Json earlier = Json::object();
  if (const std::optional<AlgorithmConfig> predecessor = PredecessorOf(request)) {
    CREG_ASSIGN_OR_RETURN(const BuiltIndex first, Get({*predecessor, request.dataset}, workplace));
    order["start_from"] = first.folder + "/index";
    earlier = first.record;
  }
  if (const Churn* churn = request.churn) {
    order["churn"] = {{"pool", churn->pool.base_path},
                      {"pool_count", churn->pool.base_count},
                      {"slices", churn->Schedule()}};
  }
  const bool persistent = request.algorithm.type->persistent;
  const std::string draft = workplace.scratch.NewPath();
  if (persistent) {
    CREG_RETURN_IF_ERROR(MakeFolder(draft));
    order["index"] = draft + "/index";
    order["graph"] = draft + "/graph";
  }

  Workplace place = workplace;
  if (persistent && request.algorithm.build.value("threads", 1) > 1) place.core = kAnyCore;
  CREG_ASSIGN_OR_RETURN(std::shared_ptr<Worker> worker,
                        Worker::Open(request.algorithm, request.dataset, place));
  ProgressBar bar(absl::StrCat("Building ", request.algorithm.name, " on ",
                               request.dataset.base_count, " vectors"));
  CREG_ASSIGN_OR_RETURN(const Json reply, worker->Ask(order, bar.Callback()));
  CREG_ASSIGN_OR_RETURN(Json record, RecordOf(reply, worker->traits(), earlier));
  record["cached"] = earlier.value("cached", false);
  if (request.churn != nullptr) record["churn"] = ChurnRecord(*request.churn, reply);
  if (!persistent) return BuiltIndex{"", record, worker};

  record["file_bytes"] = BytesAt(draft + "/index");
  CREG_RETURN_IF_ERROR(WriteFileAtomically(draft + "/build.json", ToText(record, 1)));
  CREG_RETURN_IF_ERROR(MakeFolder(fs::path(folder).parent_path()));
  std::error_code error;
  fs::remove_all(folder, error);
  fs::rename(draft, folder, error);
  // Another run may just have put the same index there.
  if (error && !fs::exists(folder + "/build.json", error)) {
    return absl::InternalError(folder + ": cannot store the index");
  }
  return BuiltIndex{folder, record};
}

void Builder::ReleaseWorkers() {
  std::erase_if(by_key_,
                [](const auto& entry) { return entry.second.ok() && entry.second->worker; });
}

}  // namespace creg::experiments
