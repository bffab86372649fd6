#include "experiments/studies/plan.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/studies/entries.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

absl::StatusOr<std::string> Fetch(const std::string& name) {
  const std::string path = absl::StrCat(CacheFolder(), "/datasets/", name, ".hdf5");
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return path;
  CREG_ASSIGN_OR_RETURN(
      Process process,
      Process::Start({.command = PythonCommand("base", {"-m", "creg_tools.datasets", "get", name}),
                      .descriptors = {{STDOUT_FILENO, STDERR_FILENO}}}));
  if (process.Wait() == 0) return path;
  return absl::UnavailableError(absl::StrCat("`creg data get ", name, "` failed"));
}

absl::Status CheckFit(const StudyConfig& study, const DatasetPlan& plan) {
  for (const Variant& variant : study.variants) {
    if (variant.task == Task::kSearch && plan.dataset.query_count == 0) {
      return absl::InvalidArgumentError("has no queries; name their file with \"queries\"");
    }
    if (variant.task != Task::kSearch && plan.dataset.base_count < 2) {
      return absl::InvalidArgumentError("one vector is too few to explore");
    }
  }
  for (const Entry& entry : plan.entries) {
    if (std::ranges::count(entry.algorithm.type->metrics, plan.dataset.metric) == 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("its metric is ", MetricName(plan.dataset.metric),
                       ", which the algorithm \"", entry.algorithm.name, "\" does not support"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<DatasetPlan> PlanDataset(const Config& whole, size_t index, DatasetConfig config) {
  const StudyConfig& study = whole.studies[index];
  if (!config.catalog_name.empty()) {
    CREG_ASSIGN_OR_RETURN(config.source.path, Fetch(config.catalog_name));
  }
  DatasetPlan plan = {.study = index, .name = config.name, .dataset = {}, .entries = {}};
  {
    ProgressBar bar("Checking " + config.name);
    CREG_ASSIGN_OR_RETURN(plan.dataset,
                          PrepareDataset(config.source, CacheFolder(), bar.Callback()));
  }
  const auto entries_of = study.kind == "ablation"      ? AblationEntries
                          : study.kind == "scalability" ? ScalabilityEntries
                          : study.kind == "streaming"   ? StreamingEntries
                                                        : AnnsEntries;
  CREG_ASSIGN_OR_RETURN(plan.entries, entries_of({study, config, plan.dataset}));
  CREG_RETURN_IF_ERROR(CheckFit(study, plan));
  return plan;
}

}  // namespace

absl::StatusOr<std::vector<DatasetPlan>> Plan(const Config& config) {
  std::vector<DatasetPlan> plans;
  for (size_t study = 0; study < config.studies.size(); ++study) {
    for (const DatasetConfig& dataset : config.studies[study].datasets) {
      absl::StatusOr<DatasetPlan> plan = PlanDataset(config, study, dataset);
      if (!plan.ok()) {
        return absl::Status(plan.status().code(),
                            absl::StrCat(dataset.place, ": ", plan.status().message()));
      }
      for (const DatasetPlan& other : plans) {
        if (other.name == plan->name &&
            other.dataset.base_checksum != plan->dataset.base_checksum) {
          return absl::InvalidArgumentError(
              absl::StrCat(dataset.place, ": an earlier study has other vectors under the name \"",
                           other.name, "\""));
        }
      }
      plans.push_back(*std::move(plan));
    }
  }
  return plans;
}

}  // namespace creg::experiments
