#include "experiments/config/user_code.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace creg::experiments {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxSources = 10000;

bool IsFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

bool IsProgram(const fs::path& path) { return IsFile(path) && access(path.c_str(), X_OK) == 0; }

// Beside the config, or else, for a bare name, on the PATH.
std::string FindProgram(const Node& name) {
  const fs::path beside = fs::path(name.Folder()) / name.Text();
  if (IsProgram(beside)) return beside;
  if (IsFile(beside)) {
    name.Fail(beside.string() +
              " is not executable; run chmod +x on it, or name its interpreter first");
  }
  const char* search_path = std::getenv("PATH");
  if (search_path != nullptr && !absl::StrContains(name.Text(), "/")) {
    for (const absl::string_view folder : absl::StrSplit(search_path, ':', absl::SkipEmpty())) {
      const fs::path found = fs::absolute(std::string(folder)) / name.Text();
      if (IsProgram(found)) return found;
    }
  }
  name.Fail(
      absl::StrCat("there is no program \"", name.Text(), "\" beside this file or on the PATH",
                   absl::StrContains(name.Text(), " ") ? "; give its arguments as a list" : ""));
}

void ReadCommand(const Node& command, AlgorithmConfig& algorithm) {
  algorithm.command_folder = command.Folder();
  for (const Node& word : command.OneOrMore()) {
    const std::string text = word.json().is_number() ? ToText(word.json()) : word.Text();
    algorithm.command.push_back(algorithm.command.empty() ? FindProgram(word) : text);
    const fs::path file = fs::path(algorithm.command_folder) / algorithm.command.back();
    if (IsFile(file)) algorithm.sources.push_back(file);
  }
}

// A config.yml names the class and gives the arguments, and its module lies beside it.
void ReadDefinitionsFile(const Node& file, const Layers& layers, AlgorithmConfig& algorithm) {
  for (const char* key : {"class", "build", "grid"}) {
    if (const auto stray = layers.Find(key)) stray->Fail("comes from the file in \"config\"");
  }
  algorithm.definitions_file = fs::absolute(file.ExistingPath());
  if (const auto name = layers.Find("definition")) algorithm.definition = name->Text();
  algorithm.module = fs::path(algorithm.definitions_file).replace_filename("module.py");
  if (!layers.Find("module") && !IsFile(algorithm.module)) {
    file.Fail("has no module.py beside it; name the file with \"module\"");
  }
}

void ReadClass(const Layers& layers, AlgorithmConfig& algorithm) {
  const std::optional<Node> definitions = layers.Find("config");
  if (definitions) {
    ReadDefinitionsFile(*definitions, layers, algorithm);
  } else if (const auto stray = layers.Find("definition")) {
    stray->Fail("needs \"config\", the config.yml that holds it");
  }
  if (!definitions || layers.Find("module")) {
    algorithm.module = fs::absolute(layers.Require("module").ExistingPath());
  }
  if (!definitions) algorithm.class_name = layers.Require("class").Text();
  UserClassOptions& options = algorithm.user_class;
  if (const auto node = layers.Find("build")) options.positional = node->json().is_array();
  if (const auto node = layers.Find("cache")) options.cache = node->Flag();
  if (const auto node = layers.Find("batch")) options.batch = node->Flag();
  if (const auto node = layers.Find("metric_names")) {
    options.metric_names = node->Choice({"ann-benchmarks", "vibe"});
  }
  algorithm.sources = {algorithm.module};
  if (const std::optional<Node> python = layers.Find("python")) {
    algorithm.interpreter = absl::StrContains(python->Text(), "/")
                                ? fs::absolute(python->ExistingPath()).string()
                                : python->Text();
  }
}

void AddSources(const Node& entry, std::vector<std::string>& sources) {
  const fs::path path = fs::path(entry.Folder()) / entry.Text();
  std::error_code error;
  if (!fs::is_directory(path, error)) return sources.push_back(fs::absolute(entry.ExistingPath()));
  const size_t first = sources.size();
  for (fs::recursive_directory_iterator file(path, error), end; file != end;
       file.increment(error)) {
    if (IsFile(*file) && file->path().extension() != ".pyc") sources.push_back(file->path());
    if (sources.size() > kMaxSources) entry.Fail("holds more than 10000 files");
  }
  std::sort(sources.begin() + first, sources.end());
}

}  // namespace

void ReadUserCode(const Layers& layers, AlgorithmConfig& algorithm) {
  const auto refuse = [&](std::initializer_list<const char*> keys, const char* owners) {
    for (const char* key : keys) {
      if (const auto stray = layers.Find(key)) stray->Fail(absl::StrCat("only ", owners, " this"));
    }
  };
  if (algorithm.type->name == kUserPythonType) {
    ReadClass(layers, algorithm);
  } else {
    refuse({"module", "class", "python", "config", "definition", "cache", "batch", "metric_names"},
           "the type \"python\" takes");
  }
  if (algorithm.type->name == kCommandType) {
    ReadCommand(layers.Require("command"), algorithm);
  } else {
    refuse({"command"}, "the type \"command\" takes");
  }
  if (!algorithm.type->runs_user_code)
    refuse({"sources"}, "the types \"python\" and \"command\" take");
  if (const std::optional<Node> sources = layers.Find("sources")) {
    for (const Node& entry : sources->OneOrMore()) AddSources(entry, algorithm.sources);
  }
}

}  // namespace creg::experiments
