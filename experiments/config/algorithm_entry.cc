#include "experiments/config/algorithm_entry.h"

#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "experiments/config/grid.h"
#include "experiments/config/parameter_values.h"
#include "experiments/config/search_entry.h"
#include "experiments/config/user_code.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

constexpr int kMaxUses = 16;

using baselines::Parameter;

Layers Definition(const Node& name, const Layers& definitions) {
  Layers found = definitions.Below(name.Text());
  if (!found.nodes.empty()) return found;
  std::vector<std::string> known;
  for (const Node& group : definitions.nodes) {
    for (const auto& [key, value] : group.Members()) known.push_back(key);
  }
  name.Fail(absl::StrCat("\"", name.Text(), "\" is not among the \"definitions\"; ",
                         Suggest(name.Text(), known)));
}

// The given objects and all that they use, each behind its own overrides for the dataset.
Layers Expand(Layers objects, const Layers& definitions, const DatasetConfig& dataset) {
  Layers all;
  for (int uses = 0;; ++uses) {
    for (const Node& object : objects.nodes) {
      object.AllowOnly({"name", "type", "use", "build", "grid", "search", "per_dataset", "module",
                        "class", "python", "config", "definition", "cache", "batch", "metric_names",
                        "command", "sources", "filter_as", "estimate"});
      const Layers overrides = Layers{{object}}.Below("per_dataset");
      for (const Node& table : overrides.nodes) {
        for (const auto& [key, value] : table.Members())
          value.AllowOnly({"build", "grid", "search", "estimate"});
      }
      all.Append(overrides.Below(dataset.name));
      if (dataset.catalog_name != dataset.name) all.Append(overrides.Below(dataset.catalog_name));
      all.Append({{object}});
    }
    const std::optional<Node> used = objects.Find("use");
    if (!used) return all;
    if (uses == kMaxUses) used->Fail("definitions use one another in a circle, or over 16 deep");
    objects = Definition(*used, definitions);
  }
}

const TypeInfo& FindType(const Node& name) {
  if (absl::EqualsIgnoreCase(name.Text(), kCommandType)) return CommandType();
  std::vector<std::string> known = {kCommandType};
  const auto among = [&](const std::vector<TypeInfo>& types) -> const TypeInfo* {
    for (const TypeInfo& type : types) {
      if (absl::EqualsIgnoreCase(type.name, name.Text())) return &type;
      known.push_back(type.name);
    }
    return nullptr;
  };
  if (const TypeInfo* type = among(CompiledTypes())) return *type;
  const std::string unknown = absl::StrCat("\"", name.Text(), "\" is not known; ");
  if (!PythonTypes().ok()) {
    name.Fail(absl::StrCat(unknown, Suggest(name.Text(), known),
                           "; Python types are unavailable: ", PythonTypes().status().message()));
  }
  if (const TypeInfo* type = among(*PythonTypes())) return *type;
  name.Fail(unknown + Suggest(name.Text(), known));
}

// A list takes the grid's values where it says "@KEY".
Json ReadArguments(const Node& list, const Combination& from_grid) {
  Json arguments = list.json();
  for (const auto& [key, value] : from_grid) {
    if (WithValue(list.json(), "@" + key, Json()) == list.json()) {
      value.Fail(
          absl::StrCat("\"build\" is a list, so it must say \"@", key, "\" where this goes"));
    }
    arguments = WithValue(arguments, "@" + key, value.json());
  }
  return {{"arguments", arguments}};
}

Json ReadUserBuild(const Layers& given, const Combination& from_grid) {
  Json build = Json::object();
  for (const Node& layer : given.nodes) {
    for (const auto& [key, value] : layer.Members()) build.emplace(key, Json(value.json()));
  }
  for (const auto& [key, value] : from_grid) build[key] = value.json();
  return build;
}

Json ReadBuild(const Layers& given, const Combination& from_grid, const TypeInfo& type,
               const Node& entry) {
  for (const Node& layer : given.nodes) layer.AllowOnly(NamesOf(type.build));
  Json build = Json::object();
  for (const Parameter& parameter : type.build) {
    const std::optional<Node> value = given.Find(parameter.name);
    build[parameter.name] =
        value ? ValueOf(*value, parameter.name, type.build) : ToJson(parameter.default_value);
  }
  for (const auto& [key, value] : from_grid) build[key] = ValueOf(value, key, type.build);
  if (type.compiled == nullptr || !type.compiled->validate) return build;

  const absl::Status status = type.compiled->validate(ToParameters(build, type.build));
  if (status.ok()) return build;
  const std::string cause(status.message());
  const std::string culprit = cause.substr(0, cause.find(' '));
  for (const auto& [key, value] : from_grid) {
    if (key == culprit) value.Fail(cause);
  }
  given.Find(culprit).value_or(entry).Fail(cause);
}

CostEstimate ReadEstimate(const Node& node) {
  node.AllowOnly({"build_minutes", "build_mb", "search_mb"});
  const auto amount = [&](const char* key) { return Layers{{node}}.Require(key).Real(0, 1e9); };
  return {amount("build_minutes"), amount("build_mb"), amount("search_mb")};
}

AlgorithmConfig WithBuild(AlgorithmConfig algorithm, const Layers& given,
                          const Combination& from_grid, const Node& entry) {
  const TypeInfo& type = *algorithm.type;
  algorithm.build = algorithm.user_class.positional ? ReadArguments(given.nodes[0], from_grid)
                    : type.runs_user_code           ? ReadUserBuild(given, from_grid)
                                                    : ReadBuild(given, from_grid, type, entry);
  for (const auto& [key, value] : from_grid) {
    algorithm.grid[key] = type.runs_user_code ? value.json() : algorithm.build[key];
  }
  for (const Parameter& parameter : type.build) {
    if (!given.Find(parameter.name) && !algorithm.grid.contains(parameter.name)) {
      algorithm.left_out.push_back(parameter.name);
    }
  }
  return algorithm;
}

}  // namespace

std::vector<AlgorithmConfig> ReadAlgorithm(const Node& entry, const Layers& definitions,
                                           const DatasetConfig& dataset) {
  const bool by_name = entry.json().is_string();
  const Layers own = by_name ? Definition(entry, definitions) : Layers{{entry}};
  const Layers layers = Expand(own, definitions, dataset);

  AlgorithmConfig common = {.name = {}, .type = &FindType(layers.Require("type"))};
  const Node unnamed = by_name ? entry : own.Find("use").value_or(layers.Require("type"));
  common.name = own.Find("name").value_or(unnamed).Text();
  if (const std::optional<Node> search = layers.Find("search")) ReadSearch(*search, common);
  ReadUserCode(layers, common);
  if (const auto form = layers.Find("filter_as")) common.filter_as = form->Choice({"mask", "ids"});
  if (const auto estimate = layers.Find("estimate")) common.estimate = ReadEstimate(*estimate);

  std::vector<AlgorithmConfig> builds;
  std::set<std::string> seen;
  for (const Combination& from_grid : ReadGrid(layers)) {
    AlgorithmConfig build = WithBuild(common, layers.Below("build"), from_grid, entry);
    if (seen.insert(ToText(build.build)).second) builds.push_back(std::move(build));
  }
  return builds;
}

}  // namespace creg::experiments
