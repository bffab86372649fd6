#include "experiments/harness/builder.h"

#include <algorithm>

#include "creg/base/status_macros.h"
#include "experiments/harness/provenance.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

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
              {"cached", earlier.value("cached", false)},
              {"cpu", CpuName()},
              {"details", details}};
}

Json ChurnRecord(const Churn& churn, const Json& reply) {
  return {{"replaced", churn.turnovers * churn.half()},
          {"seconds", reply["seconds"]},
          {"peak_bytes", reply["peak_bytes"]}};
}

}  // namespace

absl::StatusOr<BuiltIndex> Builder::Get(const BuildJob& job) {
  if (const auto known = by_key_.find(job.key); known != by_key_.end()) return known->second;
  absl::StatusOr<BuiltIndex> built = FindOrBuild(job);
  return by_key_[job.key] = std::move(built);
}

absl::StatusOr<BuiltIndex> Builder::FindOrBuild(const BuildJob& job) {
  if (options_.failed.contains(job.key)) return options_.failed.at(job.key);
  BuiltIndex earlier = {"", Json::object()};
  if (!job.persistent()) return Build(job, earlier);

  in_use_.push_back(MarkInUse(job.key));
  if (std::optional<BuiltIndex> cached = Cached(job)) return *std::move(cached);
  // Before the claim: a run that waits for one claim holds no other.
  if (job.earlier != nullptr) {
    CREG_ASSIGN_OR_RETURN(earlier, Get(*job.earlier));
  }
  const Descriptor claim = ClaimBuild(job);
  if (std::optional<BuiltIndex> cached = Cached(job)) return *std::move(cached);
  return Build(job, earlier);
}

std::optional<BuiltIndex> Builder::Cached(const BuildJob& job) const {
  std::optional<Json> record = FindIndex(job.key, options_.superseded);
  if (!record) return std::nullopt;
  if (!options_.built.contains(job.key)) (*record)["cached"] = true;
  return BuiltIndex{IndexFolder(job.key), *std::move(record)};
}

absl::StatusOr<BuiltIndex> Builder::Build(const BuildJob& job, const BuiltIndex& earlier) {
  const Entry& entry = job.entry;
  Json order = {{"op", "build"}, {"index", nullptr}, {"graph", nullptr}, {"start_from", nullptr}};
  if (!earlier.folder.empty()) order["start_from"] = earlier.folder + "/index";
  if (entry.churn) {
    order["churn"] = {{"pool", entry.churn->pool.base_path},
                      {"pool_count", entry.churn->pool.base_count},
                      {"slices", entry.churn->Schedule()}};
  }
  const std::string draft = scratch_.NewPath();
  if (job.persistent()) {
    CREG_RETURN_IF_ERROR(MakeFolder(draft));
    order["index"] = draft + "/index";
    order["graph"] = draft + "/graph";
  }

  const Workplace workplace = {scratch_, job.threads() > 1 ? kAnyCore : options_.core, job.seed,
                               job.limits};
  CREG_ASSIGN_OR_RETURN(const std::shared_ptr<Worker> worker,
                        Worker::Open(entry.algorithm, entry.dataset, workplace));
  ProgressBar bar("Building " + job.Label());
  CREG_ASSIGN_OR_RETURN(const Json reply, worker->Ask(order, bar.Callback()));
  CREG_ASSIGN_OR_RETURN(Json record, RecordOf(reply, worker->traits(), earlier.record));
  if (entry.churn) record["churn"] = ChurnRecord(*entry.churn, reply);
  if (!job.persistent()) return BuiltIndex{"", record, worker};

  record["file_bytes"] = BytesAt(draft + "/index");
  CREG_RETURN_IF_ERROR(StoreIndex(job, record, draft, scratch_));
  return BuiltIndex{IndexFolder(job.key), record};
}

void Builder::ReleaseWorkers() {
  std::erase_if(by_key_,
                [](const auto& entry) { return entry.second.ok() && entry.second->worker; });
}

}  // namespace creg::experiments
