#include "experiments/jobs/job_plan.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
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

std::string DigestOf(const Json& identity) { return Checksum().Add(ToText(identity)).hex(); }

Json QuestionOf(const RaceJob& race) {
  const DatasetPlan& plan = race.plan;
  Json question = {
      plan.dataset.checksum, std::filesystem::path(plan.dataset.truth_path).filename().string(),
      race.variant.k,        TaskName(race.variant.task),
      plan.study.seed,       plan.study.explorations,
      plan.study.budgets};
  if (const FilterCase& filter = race.variant.filter; !filter.kind.empty()) {
    question.push_back({filter.kind, filter.share});
    if (filter.kind == kOtherClustersFilter) question.push_back(plan.study.clusters);
  }
  if (race.variant.task != Task::kSearch && !plan.dataset.explore_rows.empty()) {
    question.push_back(DigestOfRows(plan.dataset.explore_rows));
  }
  if (plan.study.batch_threads > 0) question.push_back({"threads", plan.study.batch_threads});
  return question;
}

Json MethodOf(const RaceJob& race, const std::string& code) {
  const StudyConfig& study = race.plan.study;
  return {code,
          study.name,
          race.plan.name,
          study.timing.rounds,
          study.timing.precision.value_or(0),
          study.timing.time_limit_seconds.value_or(0),
          study.timing.turn_seconds.value_or(0),
          study.timing.warm_up_seconds,
          study.lowest_recall,
          study.highest_recall,
          study.seconds_per_point,
          study.limits.timeout_seconds.value_or(0),
          study.limits.job_seconds.value_or(0),
          study.limits.memory_bytes.value_or(0)};
}

std::vector<PlannedCurve> CurvesOf(const RaceJob& race, const std::string& code) {
  std::map<CurveName, std::vector<size_t>> positions;
  std::vector<PlannedCurve> curves;
  for (size_t i = 0; i < race.plan.entries.size(); ++i) {
    const Entry& entry = race.plan.entries[i];
    std::vector<size_t>& own = positions[entry.curve()];
    own.push_back(i);
    if (own.size() > 1) continue;
    curves.push_back({entry.curve(), entry.family(), entry.algorithm.chosen,
                      entry.algorithm.type->runs_user_code, "", ""});
  }
  const std::string question = DigestOf(QuestionOf(race));
  const std::string method = DigestOf(MethodOf(race, code));
  for (PlannedCurve& curve : curves) {
    const std::vector<size_t>& own = positions[curve.name];
    Json index = {question, curve.name.algorithm, curve.name.group};
    for (const size_t i : own) {
      const AlgorithmConfig& algorithm = race.plan.entries[i].algorithm;
      index.push_back({race.builds[i]->key, algorithm.settings, algorithm.ladders});
      if (!race.variant.filter.kind.empty()) index.push_back(algorithm.filter_as);
    }
    curve.index = DigestOf(index);
    curve.key = DigestOf({curve.index, method, race.build_repeats[own[0]]}) +
                (race.export_folder.empty() ? "" : kExportedMark);
  }
  return curves;
}

std::string RaceKey(const RaceJob& race, size_t position) {
  Checksum all;
  for (const PlannedCurve& curve : race.curves) all.Add(curve.chosen ? curve.key : "");
  return absl::StrFormat("race-%06d-%s", position, all.hex());
}

}  // namespace

std::string RaceJob::Label() const {
  const std::string label = absl::StrCat(plan.study.name, ": ", plan.name, ", ",
                                         TaskName(variant.task), ", k = ", variant.k);
  const FilterCase& filter = variant.filter;
  return filter.kind.empty() ? label
                             : absl::StrCat(label, ", ", filter.kind, " ", 100 * filter.share, "%");
}

absl::StatusOr<Config> ConfigFor(const PlanOptions& options) {
  CREG_ASSIGN_OR_RETURN(Config config, ReadConfig(options.config_path));
  CREG_RETURN_IF_ERROR(KeepOnly(options.only, config));
  if (!options.other_worker.empty()) AddTwins(options.other_worker, config);
  return config;
}

absl::StatusOr<std::unique_ptr<const JobPlan>> PlanJobs(const PlanOptions& options, Config config,
                                                        Purpose purpose) {
  auto jobs = std::make_unique<JobPlan>(JobPlan{options, std::move(config)});
  CREG_ASSIGN_OR_RETURN(jobs->datasets, PlanStudies(jobs->config, purpose));
  CREG_ASSIGN_OR_RETURN(const std::string code, MeasuringCode());
  for (const DatasetPlan& plan : jobs->datasets) {
    std::vector<const BuildJob*> builds;
    std::vector<size_t> repeats;
    for (const Entry& entry : plan.entries) {
      CREG_ASSIGN_OR_RETURN(builds.emplace_back(), jobs->builds.Add(entry, plan.name, plan.study));
      repeats.push_back(BuildRepeats(jobs->config, plan.study, entry.algorithm.name));
    }
    const bool exporting = options.export_ann_benchmarks && plan.study.kind == "anns";
    for (const Variant& variant : plan.study.variants) {
      RaceJob race = {plan, variant, builds, repeats,
                      exporting ? options.out_folder + "/ann-benchmarks" : ""};
      race.curves = CurvesOf(race, code);
      race.key = RaceKey(race, jobs->races.size());
      jobs->races.push_back(std::move(race));
    }
  }
  return jobs;
}

}  // namespace creg::experiments
