#include "experiments/config/config.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "experiments/config/node.h"
#include "experiments/config/study_entry.h"

namespace creg::experiments {
namespace {

constexpr int kMaxIncludeDepth = 16;
constexpr size_t kMaxStudies = 100;

// An object, then the files that it includes, the last of them first.
Layers WithIncludes(const Node& object, int depth = 0) {
  std::vector<std::string> keys = StudyKeys();
  keys.insert(keys.end(), {"include", "studies", "claims", "slurm"});
  object.AllowOnly(keys);
  Layers layers = {{object}};
  if (const std::optional<Node> include = object.Find("include")) {
    if (depth == kMaxIncludeDepth)
      include->Fail("files include one another in a circle, or over 16 deep");
    std::vector<Node> files = include->OneOrMore();
    std::ranges::reverse(files);
    for (const Node& file : files) {
      layers.Append(WithIncludes(Node::Read(file.ExistingPath()), depth + 1));
    }
  }
  return layers;
}

void AddStudy(const Layers& layers, PlanSize& size, Config& config) {
  StudyConfig study = ReadStudy(layers, size);
  const std::string wanted = study.name.empty() ? study.kind : study.name;
  study.name = wanted;
  for (int n = 2; std::ranges::count(config.studies, study.name, &StudyConfig::name) > 0; ++n) {
    study.name = absl::StrCat(wanted, "-", n);
  }
  config.studies.push_back(std::move(study));
}

SlurmConfig ReadSlurm(const Layers& layers) {
  for (const Node& layer : layers.nodes) {
    layer.AllowOnly({"partition", "constraint", "memory_mb", "time_minutes", "retries", "options"});
  }
  SlurmConfig slurm;
  if (const auto node = layers.Find("partition")) slurm.partition = node->Text();
  if (const auto node = layers.Find("constraint")) slurm.constraint = node->Text();
  if (const auto node = layers.Find("memory_mb")) slurm.memory_mb = node->Int(1, 1e9);
  if (const auto node = layers.Find("time_minutes")) slurm.time_minutes = node->Int(1, 1e6);
  if (const auto node = layers.Find("retries")) slurm.retries = node->Int(0, 100);
  if (const auto list = layers.Find("options")) {
    for (const Node& option : list->OneOrMore()) {
      if (!option.Text().starts_with("--")) option.Fail("must be like \"--account=NAME\"");
      slurm.options.push_back(option.Text());
    }
  }
  return slurm;
}

Config Read(const std::string& path) {
  const Layers top = WithIncludes(Node::Read(path));
  Config config;
  const std::optional<Node> title = top.Find("title");
  config.title = title ? title->Text() : std::filesystem::path(path).stem().string();
  if (const std::optional<Node> claims = top.Find("claims")) {
    config.claims_path = claims->ExistingPath();
    config.claims = Layers{{Node::Read(config.claims_path)}}.Require("claims").json();
  }
  config.slurm = ReadSlurm(top.Below("slurm"));
  const std::optional<Node> studies = top.Find("studies");
  PlanSize size;
  if (!studies) {
    AddStudy(top, size, config);
    return config;
  }
  for (const Node& entry : studies->OneOrMore()) {
    if (config.studies.size() == kMaxStudies) studies->Fail("has more than 100 studies");
    Layers layers =
        WithIncludes(entry.json().is_string() ? Node::Read(entry.ExistingPath()) : entry);
    if (const auto nested = layers.Find("studies")) nested->Fail("a study cannot hold studies");
    layers.Append(top);
    AddStudy(layers, size, config);
  }
  return config;
}

}  // namespace

std::string AlgorithmConfig::Label() const {
  std::vector<std::string> values;
  for (const auto& [key, value] : grid.items()) {
    values.push_back(
        absl::StrCat(key, " = ", value.is_string() ? value.get<std::string>() : ToText(value)));
  }
  return values.empty() ? name : absl::StrCat(name, " (", absl::StrJoin(values, ", "), ")");
}

absl::StatusOr<Config> ReadConfig(const std::string& path) {
  try {
    return Read(path);
  } catch (const ConfigError& error) {
    return absl::InvalidArgumentError(error.what());
  }
}

}  // namespace creg::experiments
