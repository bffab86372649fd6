#include "experiments/config/catalog.h"

#include <algorithm>
#include <filesystem>

#include "baselines/replacer.h"
#include "baselines/worker/json.h"
#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// What a user's own code can do is for that code to say.
std::vector<Metric> AllMetrics() {
  return {Metric::kL2, Metric::kCosine, Metric::kInnerProduct, Metric::kHamming};
}

std::vector<baselines::Parameter> ParametersFrom(const Json& list) {
  std::vector<baselines::Parameter> parameters;
  for (const Json& entry : list) {
    baselines::Parameter parameter = {entry.at("name"), false, entry.at("help")};
    const Json& value = entry.at("default");
    if (value.is_boolean()) parameter.default_value = value.get<bool>();
    if (value.is_number_integer()) parameter.default_value = value.get<int64_t>();
    if (value.is_number_float()) parameter.default_value = value.get<double>();
    if (value.is_string()) parameter.default_value = value.get<std::string>();
    if (entry.value("min", Json()).is_number()) parameter.min = entry["min"];
    if (entry.value("max", Json()).is_number()) parameter.max = entry["max"];
    if (entry.value("choices", Json()).is_array()) entry["choices"].get_to(parameter.choices);
    parameters.push_back(parameter);
  }
  return parameters;
}

absl::StatusOr<std::vector<TypeInfo>> DescribePythonTypes() {
  const std::string script = ProjectPath("baselines/python/describe.py");
  CREG_ASSIGN_OR_RETURN(const std::string description, OutputOf({"python3", script}));
  std::vector<TypeInfo> types;
  try {
    for (const Json& entry : Json::parse(description)) {
      TypeInfo type = {.name = entry.at("name"),
                       .summary = entry.at("summary"),
                       .environment = entry.at("environment"),
                       .persistent = entry.at("persistent"),
                       .replaces = entry.at("replaces"),
                       .metrics = {},
                       .sources = entry.at("sources"),
                       .build = ParametersFrom(entry.at("build")),
                       .search = ParametersFrom(entry.at("search")),
                       .stages = entry.at("stages"),
                       .filters = entry.at("filters")};
      for (const Json& metric : entry.at("metrics")) {
        CREG_ASSIGN_OR_RETURN(type.metrics.emplace_back(), ParseMetric(metric.get<std::string>()));
      }
      types.push_back(type);
    }
  } catch (const Json::exception& error) {
    return absl::InternalError(script + ": " + error.what());
  }
  types.push_back({.name = kUserPythonType,
                   .summary = "Your own class, written as for ann-benchmarks: give \"module\" and "
                              "\"class\"; \"build\" and \"search\" are passed on",
                   .environment = "base",
                   .persistent = false,
                   .replaces = true,
                   .metrics = AllMetrics(),
                   .runs_user_code = true});
  return types;
}

}  // namespace

const TypeInfo& CommandType() {
  static const TypeInfo type = {
      .name = kCommandType,
      .summary =
          "Your own program, which speaks the worker protocol: give \"command\"; "
          "\"build\" and \"search\" are passed on",
      .metrics = AllMetrics(),
      .runs_user_code = true,
      .filters = true};
  return type;
}

const std::vector<TypeInfo>& CompiledTypes() {
  static const std::vector<TypeInfo> types = [] {
    std::vector<TypeInfo> all;
    for (const auto& [name, type] : baselines::RegisteredTypes()) {
      all.push_back({.name = name,
                     .summary = type.summary,
                     .compiled = &type,
                     .replaces = baselines::ReplacingTypes().contains(name),
                     .metrics = type.metrics,
                     .build = type.build,
                     .search = {type.knob.parameter},
                     .filters = type.filters != nullptr});
    }
    return all;
  }();
  return types;
}

const absl::StatusOr<std::vector<TypeInfo>>& PythonTypes() {
  static const absl::StatusOr<std::vector<TypeInfo>> types = DescribePythonTypes();
  return types;
}

std::vector<TypeInfo> AvailableTypes() {
  std::vector<TypeInfo> all = CompiledTypes();
  if (PythonTypes().ok()) all.insert(all.end(), PythonTypes()->begin(), PythonTypes()->end());
  all.push_back(CommandType());
  return all;
}

std::vector<std::string> CatalogDatasets() {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& file :
       std::filesystem::directory_iterator(ProjectPath("configs/datasets"), ignored)) {
    if (file.path().extension() == ".json") names.push_back(file.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace creg::experiments
