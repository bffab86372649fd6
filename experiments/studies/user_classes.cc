#include "experiments/studies/user_classes.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/config/grid.h"
#include "experiments/harness/worker.h"
#include "experiments/system/locations.h"

namespace creg::experiments {
namespace {

// One build, as creg_worker.definitions prints it.
struct DefinedBuild {
  std::string constructor;
  Json arguments;
  Json grid;
  std::vector<std::vector<Json>> query_arguments;
  std::string metric_names;
};
CREG_JSON_RECORD(DefinedBuild, constructor, arguments, grid, query_arguments, metric_names)

absl::StatusOr<std::vector<DefinedBuild>> ReadDefinitions(const AlgorithmConfig& algorithm,
                                                          Metric metric) {
  CREG_RETURN_IF_ERROR(PrepareEnvironment({.name = {}, .type = algorithm.type}));
  const absl::StatusOr<std::string> output =
      OutputOf(PythonCommand("base", {"-m", "creg_worker.definitions", algorithm.definitions_file,
                                      algorithm.definition, MetricName(metric)}));
  if (!output.ok()) return absl::InvalidArgumentError(output.status().message());
  return FromJson<std::vector<DefinedBuild>>(Json::parse(*output, nullptr, false));
}

AlgorithmConfig WithDefinition(AlgorithmConfig algorithm, const DefinedBuild& defined) {
  algorithm.class_name = defined.constructor;
  algorithm.build = {{"arguments", defined.arguments}};
  algorithm.grid = defined.grid;
  UserClassOptions& options = algorithm.user_class;
  options.positional = options.complete = true;
  if (options.metric_names.empty()) options.metric_names = defined.metric_names;
  return algorithm;
}

// A config.yml gives values alone, and a table of results should name them.
std::vector<Json> NamedSettings(const DefinedBuild& defined,
                                const std::vector<std::string>& names) {
  std::vector<Json> settings;
  for (const std::vector<Json>& values : defined.query_arguments) {
    Json& setting = settings.emplace_back(Json::object());
    for (size_t i = 0; i < values.size(); ++i) {
      setting[i < names.size() ? names[i] : absl::StrCat("argument ", i + 1)] = values[i];
    }
  }
  return settings;
}

std::string IdentityOf(const AlgorithmConfig& algorithm) {
  return ToText({algorithm.name, algorithm.module, algorithm.class_name, algorithm.interpreter});
}

}  // namespace

absl::Status UserClasses::Inspect(AlgorithmConfig& algorithm, Metric metric,
                                  const StudyConfig& study) {
  // ann-benchmarks' name for k. One index serves all of a study's races, so it is the largest.
  const size_t k = std::ranges::max(study.variants, {}, &Variant::k).k;
  algorithm.build = WithValue(algorithm.build, "@count", k);
  const std::string identity = IdentityOf(algorithm);
  if (!inspected_.contains(identity)) {
    if (!scratch_) {
      CREG_ASSIGN_OR_RETURN(ScratchFolder created, ScratchFolder::Create());
      scratch_.emplace(std::move(created));
    }
    inspected_[identity] =
        Worker::Inspect(algorithm, metric, {*scratch_, kAnyCore, study.seed, study.limits});
  }
  const absl::StatusOr<InspectReply>& reply = inspected_[identity];
  if (reply.ok()) algorithm.imports = reply->imports;
  if (reply.ok() || !strict_ || !algorithm.chosen) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the algorithm \"", algorithm.name, "\": ", reply.status().message()));
}

absl::StatusOr<std::vector<AlgorithmConfig>> UserClasses::Resolve(
    const std::vector<AlgorithmConfig>& given, Metric metric, const StudyConfig& study) {
  std::vector<AlgorithmConfig> all;
  for (const AlgorithmConfig& algorithm : given) {
    if (algorithm.definitions_file.empty()) {
      all.push_back(algorithm);
      if (!algorithm.module.empty()) CREG_RETURN_IF_ERROR(Inspect(all.back(), metric, study));
      continue;
    }
    const absl::StatusOr<std::vector<DefinedBuild>> builds = ReadDefinitions(algorithm, metric);
    if (!builds.ok() && !algorithm.chosen) continue;
    CREG_RETURN_IF_ERROR(builds.status());
    for (const DefinedBuild& defined : *builds) {
      AlgorithmConfig& build = all.emplace_back(WithDefinition(algorithm, defined));
      CREG_RETURN_IF_ERROR(Inspect(build, metric, study));
      if (!build.settings.empty() || !build.ladders.empty()) continue;  // "search" overrides.
      const InspectReply reply = inspected_[IdentityOf(build)].value_or(InspectReply());
      build.settings = NamedSettings(defined, reply.search_names);
    }
  }
  return all;
}

}  // namespace creg::experiments
