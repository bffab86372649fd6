#include "experiments/jobs/job_plan.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/config/claimed_builds.h"
#include "experiments/config/overrides.h"
#include "experiments/system/file_checksum.h"
#include "experiments/system/locations.h"

namespace creg::experiments {
namespace {

// This program, the Python worker and the statistics. A compiled worker's code is in the keys of
// its builds.
absl::StatusOr<std::string> MeasuringCode() {
  std::vector<std::string> files = {"/proc/self/exe"};
  std::error_code ignored;
  for (const char* folder : {"baselines/python/creg_worker", "tools/creg_tools/estimation"}) {
    for (const auto& file : std::filesystem::directory_iterator(ProjectPath(folder), ignored)) {
      if (file.path().extension() == ".py") files.push_back(file.path());
    }
  }
  std::sort(files.begin() + 1, files.end());
  return ChecksumOfFiles(files);
}

std::string KeyOf(const RaceJob& race, const std::string& code) {
  const DatasetPlan& plan = race.plan;
  const StudyConfig& study = plan.study;
  Json identity = {code,
                   plan.name,
                   plan.dataset.checksum,
                   std::filesystem::path(plan.dataset.truth_path).filename().string(),
                   race.variant.k,
                   TaskName(race.variant.task),
                   race.export_folder.empty(),
                   study.name,
                   study.seed,
                   study.timing.rounds,
                   study.timing.precision.value_or(0),
                   study.timing.time_limit_seconds.value_or(0),
                   study.timing.turn_seconds.value_or(0),
                   study.timing.warm_up_seconds,
                   race.build_repeats,
                   study.lowest_recall,
                   study.highest_recall,
                   study.seconds_per_point,
                   study.reference,
                   study.explorations,
                   study.budgets,
                   study.limits.timeout_seconds.value_or(0),
                   study.limits.job_seconds.value_or(0),
                   study.limits.memory_bytes.value_or(0)};
  for (size_t i = 0; i < plan.entries.size(); ++i) {
    const Entry& entry = plan.entries[i];
    identity.push_back(
        {race.builds[i]->key, entry.algorithm.name, entry.group, entry.algorithm.settings});
  }
  return "race-" + Checksum().Add(ToText(identity)).hex();
}

}  // namespace

std::string RaceJob::Label() const {
  return absl::StrCat(plan.study.name, ": ", plan.name, ", ", TaskName(variant.task),
                      ", k = ", variant.k);
}

bool RaceJob::HasUserCode() const {
  return std::ranges::any_of(
      plan.entries, [](const Entry& entry) { return entry.algorithm.type->runs_user_code; });
}

absl::StatusOr<Config> ConfigFor(const PlanOptions& options) {
  CREG_ASSIGN_OR_RETURN(Config config, ReadConfig(options.config_path));
  CREG_RETURN_IF_ERROR(KeepOnly(options.only, config));
  if (!options.other_worker.empty()) AddTwins(options.other_worker, config);
  return config;
}

absl::StatusOr<std::unique_ptr<const JobPlan>> PlanJobs(const PlanOptions& options, Config config,
                                                        Fetch fetch) {
  auto jobs = std::make_unique<JobPlan>(JobPlan{options, std::move(config)});
  CREG_ASSIGN_OR_RETURN(jobs->datasets, PlanStudies(jobs->config, fetch));
  CREG_ASSIGN_OR_RETURN(const std::string code, MeasuringCode());
  for (const DatasetPlan& plan : jobs->datasets) {
    std::vector<const BuildJob*> builds;
    std::vector<size_t> repeats;
    for (const Entry& entry : plan.entries) {
      CREG_ASSIGN_OR_RETURN(builds.emplace_back(), jobs->builds.Add(entry, plan.name, plan.study));
      repeats.push_back(BuildRepeats(jobs->config, plan.study, entry.algorithm.name));
    }
    const bool exporting = options.export_ann_benchmarks && plan.study.kind == "anns";
    for (const Variant variant : plan.study.variants) {
      RaceJob race = {
          plan, variant, builds, repeats, exporting ? options.out_folder + "/ann-benchmarks" : "",
          ""};
      race.key = KeyOf(race, code);
      jobs->races.push_back(std::move(race));
    }
  }
  return jobs;
}

}  // namespace creg::experiments
