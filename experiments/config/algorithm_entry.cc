#include "experiments/config/algorithm_entry.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "experiments/config/user_code.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

constexpr int kMaxUses = 16;
constexpr size_t kMaxSettings = 1000;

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
      object.AllowOnly({"name", "type", "use", "build", "search", "per_dataset", "module", "class",
                        "python", "command", "sources"});
      const Layers overrides = Layers{{object}}.Below("per_dataset");
      for (const Node& table : overrides.nodes) {
        for (const auto& [key, value] : table.Members()) value.AllowOnly({"build", "search"});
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

std::vector<std::string> NamesOf(const std::vector<Parameter>& parameters) {
  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return names;
}

Json ValueOf(const Node& node, const Parameter& parameter) {
  const baselines::Value& like = parameter.default_value;
  if (std::holds_alternative<bool>(like)) return node.Flag();
  if (std::holds_alternative<int64_t>(like)) return node.Int(parameter.min, parameter.max);
  if (std::holds_alternative<double>(like)) return node.Real(parameter.min, parameter.max);
  return parameter.choices.empty() ? node.Text() : node.Choice(parameter.choices);
}

Json ReadBuild(const Layers& given, const TypeInfo& type, const Node& entry) {
  Json build = Json::object();
  if (type.runs_user_code) {
    for (const Node& layer : given.nodes) {
      for (const auto& [key, value] : layer.Members()) build.emplace(key, Json(value.json()));
    }
    return build;
  }
  for (const Node& layer : given.nodes) layer.AllowOnly(NamesOf(type.build));
  for (const Parameter& parameter : type.build) {
    const std::optional<Node> value = given.Find(parameter.name);
    build[parameter.name] = value ? ValueOf(*value, parameter) : ToJson(parameter.default_value);
  }
  if (type.compiled != nullptr && type.compiled->validate) {
    const absl::Status status = type.compiled->validate(ToParameters(build, type.build));
    const std::string cause(status.message());
    if (!status.ok()) given.Find(cause.substr(0, cause.find(' '))).value_or(entry).Fail(cause);
  }
  return build;
}

// Every combination of the listed values.
std::vector<Json> ReadSettings(const Node& search, const TypeInfo& type) {
  if (!type.runs_user_code) search.AllowOnly(NamesOf(type.search));
  if (search.Members().empty()) return {};
  std::vector<Json> settings = {Json::object()};
  for (const auto& [key, list] : search.Members()) {
    const auto parameter = std::ranges::find(type.search, key, &Parameter::name);
    std::vector<Json> longer;
    for (const Json& setting : settings) {
      for (const Node& value : list.OneOrMore()) {
        if (longer.size() == kMaxSettings) search.Fail("gives more than 1000 combinations");
        longer.push_back(setting);
        longer.back()[key] =
            parameter == type.search.end() ? value.json() : ValueOf(value, *parameter);
      }
    }
    settings = std::move(longer);
  }
  return settings;
}

}  // namespace

AlgorithmConfig ReadAlgorithm(const Node& entry, const Layers& definitions,
                              const DatasetConfig& dataset) {
  const bool by_name = entry.json().is_string();
  const Layers own = by_name ? Definition(entry, definitions) : Layers{{entry}};
  const Layers layers = Expand(own, definitions, dataset);

  AlgorithmConfig algorithm = {.name = {}, .type = &FindType(layers.Require("type"))};
  const Node unnamed = by_name ? entry : own.Find("use").value_or(layers.Require("type"));
  algorithm.name = own.Find("name").value_or(unnamed).Text();
  algorithm.build = ReadBuild(layers.Below("build"), *algorithm.type, entry);
  for (const Parameter& parameter : algorithm.type->build) {
    if (!layers.Below("build").Find(parameter.name)) algorithm.left_out.push_back(parameter.name);
  }
  if (const std::optional<Node> search = layers.Find("search")) {
    algorithm.settings = ReadSettings(*search, *algorithm.type);
  }
  ReadUserCode(layers, algorithm);
  return algorithm;
}

}  // namespace creg::experiments
