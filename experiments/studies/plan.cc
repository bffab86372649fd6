#include "experiments/studies/plan.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/config/plan_size.h"
#include "experiments/studies/entries.h"
#include "experiments/studies/user_classes.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

absl::Status Download(const std::string& name) {
  CREG_ASSIGN_OR_RETURN(
      Process process,
      Process::Start({.command = PythonCommand("base", {"-m", "creg_tools.datasets", "get", name}),
                      .descriptors = {{STDOUT_FILENO, STDERR_FILENO}}}));
  if (process.Wait() == 0) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("`creg data get ", name, "` failed"));
}

// `creg data get` leaves a digest beside a dataset, and makes the dataset again if that no longer
// fits.
bool ChangedSinceChecked(const std::string& path) {
  struct stat file {};
  struct stat digest {};
  return stat(path.c_str(), &file) == 0 && stat((path + ".sha256").c_str(), &digest) == 0 &&
         std::tie(file.st_mtim.tv_sec, file.st_mtim.tv_nsec) >
             std::tie(digest.st_mtim.tv_sec, digest.st_mtim.tv_nsec);
}

absl::StatusOr<Dataset> FromDescription(const DatasetConfig& config) {
  const std::string path = ProjectPath("configs/datasets/" + config.catalog_name + ".json");
  CREG_ASSIGN_OR_RETURN(const Json description, ReadJsonFile(path));
  CREG_ASSIGN_OR_RETURN(const Metric metric, ParseMetric(description.value("metric", "l2")));
  const DatasetSource& source = config.source;
  Dataset dataset;
  dataset.base_count = source.base_count > 0 ? source.base_count : description.value("rows", 0u);
  dataset.query_count = description.value("queries", 0u);
  dataset.metric = source.metric.value_or(metric);
  dataset.base_checksum = absl::StrCat(config.catalog_name, " ", source.base_count);
  return dataset;
}

absl::StatusOr<Dataset> Prepare(DatasetConfig config, Purpose purpose) {
  if (!config.catalog_name.empty()) {
    config.source.path = absl::StrCat(CacheFolder(), "/datasets/", config.catalog_name, ".hdf5");
    if (std::error_code ignored; !std::filesystem::exists(config.source.path, ignored)) {
      if (purpose != Purpose::kRun) return FromDescription(config);
      CREG_RETURN_IF_ERROR(Download(config.catalog_name));
    } else if (purpose == Purpose::kRun && ChangedSinceChecked(config.source.path)) {
      CREG_RETURN_IF_ERROR(Download(config.catalog_name));
    }
  }
  const size_t subset = config.source.base_count;
  ProgressBar bar(subset == 0 ? "Checking " + config.name
                              : absl::StrCat("Drawing ", subset, " vectors of ", config.name));
  return PrepareDataset(config.source, CacheFolder(), bar.Callback());
}

absl::Status CheckFit(const StudyConfig& study, const DatasetPlan& plan) {
  for (const Variant& variant : study.variants) {
    if (variant.task == Task::kSearch && plan.dataset.query_count == 0) {
      return absl::InvalidArgumentError(
          "has no queries; name their file with \"queries\", or set \"hold_out\" to a number of "
          "rows");
    }
    if (variant.task != Task::kSearch && plan.dataset.base_count < 2) {
      return absl::InvalidArgumentError("one vector is too few to explore");
    }
  }
  for (const Entry& entry : plan.entries) {
    if (entry.algorithm.chosen &&
        std::ranges::count(entry.algorithm.type->metrics, plan.dataset.metric) == 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("its metric is ", MetricName(plan.dataset.metric),
                       ", which the algorithm \"", entry.algorithm.name, "\" does not support"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<DatasetPlan> PlanDataset(const StudyConfig& study, DatasetConfig config,
                                        Purpose purpose, UserClasses& user_classes) {
  CREG_ASSIGN_OR_RETURN(const Dataset dataset, Prepare(config, purpose));
  std::fputs(dataset.report.c_str(), stderr);
  CREG_ASSIGN_OR_RETURN(config.algorithms,
                        user_classes.Resolve(config.algorithms, dataset.metric, study));
  DatasetPlan plan = {.study = study, .name = config.name, .dataset = dataset, .entries = {}};
  const auto draw = [&](size_t size) {
    DatasetConfig subset = config;
    subset.source.base_count = size;
    return Prepare(subset, purpose);
  };
  const auto entries_of = study.kind == "ablation"      ? AblationEntries
                          : study.kind == "scalability" ? ScalabilityEntries
                          : study.kind == "streaming"   ? StreamingEntries
                          : study.kind == "filtered"    ? FilteredEntries
                                                        : AnnsEntries;
  CREG_ASSIGN_OR_RETURN(plan.entries, entries_of({study, config, dataset, draw}));
  CREG_RETURN_IF_ERROR(CheckFit(study, plan));
  return plan;
}

}  // namespace

absl::StatusOr<std::vector<DatasetPlan>> PlanStudies(const Config& config, Purpose purpose) {
  std::vector<DatasetPlan> plans;
  UserClasses user_classes(/*strict=*/purpose == Purpose::kDryRun);
  PlanSize size;  // Again, since a config.yml has added builds.
  for (const StudyConfig& study : config.studies) {
    for (const DatasetConfig& dataset : study.datasets) {
      absl::StatusOr<DatasetPlan> plan = PlanDataset(study, dataset, purpose, user_classes);
      const absl::Status status =
          plan.ok() ? size.Add(plan->entries.size(), study.variants.size()) : plan.status();
      if (!status.ok()) {
        return absl::Status(status.code(), absl::StrCat(dataset.place, ": ", status.message()));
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
