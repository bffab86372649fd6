#include "experiments/harness/build_job.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/protocol.h"
#include "experiments/system/file_checksum.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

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

std::optional<AlgorithmConfig> PredecessorOf(const Entry& entry) {
  if (entry.earlier_stage) return entry.earlier_stage;
  const Json earlier = EarlierParameters(entry.algorithm);
  if (earlier.empty()) return std::nullopt;
  AlgorithmConfig predecessor = entry.algorithm;
  constexpr char kMark[] = " (earlier stage)";
  if (!predecessor.name.ends_with(kMark)) predecessor.name += kMark;
  predecessor.build.update(earlier);
  for (const auto& [key, value] : earlier.items()) predecessor.grid.erase(key);
  return predecessor;
}

std::string KeyOf(const Entry& entry, uint64_t seed, const std::string& code) {
  const AlgorithmConfig& algorithm = entry.algorithm;
  Json identity = {entry.dataset.base_checksum,
                   MetricName(entry.dataset.metric),
                   algorithm.build,
                   algorithm.module,
                   algorithm.class_name,
                   algorithm.interpreter,
                   seed,
                   SimdLevelName(WorkerSimdLevel()),
                   code};
  if (const std::optional<Churn>& churn = entry.churn) {
    identity.push_back({churn->pool.base_checksum, churn->slices, churn->turnovers});
    if (churn->start) identity.push_back(churn->start->base_checksum);
  }
  if (!algorithm.module.empty()) identity.push_back({algorithm.user_class, algorithm.imports});
  if (!entry.dataset.learn_checksum.empty()) identity.push_back(entry.dataset.learn_checksum);
  if (!algorithm.command.empty()) identity.push_back(algorithm.command);
  if (!algorithm.other_worker.empty()) identity.push_back(algorithm.left_out);
  return absl::StrCat(algorithm.type->name, "-", Checksum().Add(ToText(identity)).hex());
}

void Loosen(const WorkerLimits& other, WorkerLimits& limits) {
  const auto loosest = [](const auto& a, const auto& b) {
    return a && b ? std::max(a, b) : std::nullopt;
  };
  limits = {loosest(limits.timeout_seconds, other.timeout_seconds),
            loosest(limits.job_seconds, other.job_seconds),
            loosest(limits.memory_bytes, other.memory_bytes)};
}

absl::StatusOr<std::string> CodeOf(const AlgorithmConfig& algorithm) {
  if (!algorithm.other_worker.empty()) return ChecksumOfFiles({algorithm.other_worker});
  if (algorithm.type->runs_user_code) return ChecksumOfFiles(algorithm.sources);
  return CodeOf(*algorithm.type);
}

}  // namespace

int BuildJob::threads() const {
  const Json given = persistent() ? entry.algorithm.build.value("threads", Json()) : Json();
  return given.is_number_integer() ? std::clamp<int64_t>(given, 1, kMaxThreads) : 1;
}

std::string BuildJob::Label() const {
  return absl::StrCat(entry.algorithm.Label(), " on ", dataset_name, " (", entry.dataset.base_count,
                      " vectors)");
}

absl::StatusOr<const BuildJob*> BuildJobs::Add(const Entry& entry, const std::string& dataset_name,
                                               const StudyConfig& study) {
  CREG_ASSIGN_OR_RETURN(const std::string code, CodeOf(entry.algorithm));
  const std::string key = KeyOf(entry, study.seed, code);
  if (const auto known = by_key_.find(key); known != by_key_.end()) {
    for (const BuildJob* job = known->second; job != nullptr; job = job->earlier) {
      Loosen(study.limits, by_key_[job->key]->limits);
    }
    return known->second;
  }
  const BuildJob* earlier = nullptr;
  if (const std::optional<AlgorithmConfig> predecessor = PredecessorOf(entry)) {
    const Dataset& vectors =
        entry.churn && entry.churn->start ? *entry.churn->start : entry.dataset;
    CREG_ASSIGN_OR_RETURN(earlier, Add({*predecessor, vectors}, dataset_name, study));
  }
  jobs_.push_back({entry, dataset_name, study.seed, study.limits, earlier, code, key});
  return by_key_[key] = &jobs_.back();
}

absl::StatusOr<std::string> CodeOf(const TypeInfo& type) {
  if (type.compiled == nullptr) return ChecksumOfFiles(type.sources);
  // The worker itself is asked, since it may have been built later than this program.
  static const std::string digests = OutputOf({WorkerProgram(), "--code-digests"}).value_or("");
  for (const absl::string_view line : absl::StrSplit(digests, '\n')) {
    const std::pair<std::string, std::string> words = absl::StrSplit(line, absl::MaxSplits(' ', 1));
    if (words.second == type.name) return words.first;
  }
  return ChecksumOfFiles({WorkerProgram()});
}

}  // namespace creg::experiments
