#include "experiments/jobs/race_runner.h"

#include <cstdio>
#include <filesystem>
#include <utility>

#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/data/lid.h"
#include "experiments/harness/export_run.h"
#include "experiments/harness/graph_statistics.h"
#include "experiments/harness/provenance.h"
#include "experiments/harness/run_record.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

Json LidOf(const DatasetPlan& plan) {
  const ProgressBar bar("Estimating the intrinsic dimension of " + plan.name);
  const absl::StatusOr<double> lid = EstimateLid(plan.dataset);  // A tiny set has none.
  return lid.ok() ? Json(*lid) : Json();
}

Json DatasetRecord(const Dataset& dataset, const Json& lid) {
  return {{"dimension", dataset.dimension},     {"base_count", dataset.base_count},
          {"query_count", dataset.query_count}, {"metric", MetricName(dataset.metric)},
          {"checksum", dataset.checksum},       {"lid", lid}};
}

// Kept beside the index. Null for an algorithm that wrote no graph.
absl::StatusOr<Json> GraphRecord(const Entry& entry, const std::string& folder) {
  std::error_code ignored;
  if (folder.empty() || !std::filesystem::exists(folder + "/graph", ignored)) return Json();
  if (absl::StatusOr<Json> known = ReadJsonFile(folder + "/graph.json"); known.ok()) return known;
  const ProgressBar bar("Graph statistics of " + entry.algorithm.name);
  CREG_ASSIGN_OR_RETURN(const Json record, GraphStatistics(folder + "/graph", entry.dataset));
  CREG_RETURN_IF_ERROR(WriteFileAtomically(folder + "/graph.json", ToText(record)));
  return record;
}

const Runner* PeerNamed(const Runner& runner, const std::vector<Runner>& all,
                        const std::string& name) {
  // Its own group's copy of the reference comes first.
  const Runner* found = nullptr;
  for (const Runner& other : all) {
    if (other.entry.algorithm.name == name &&
        other.entry.dataset.base_count == runner.entry.dataset.base_count &&
        (found == nullptr || other.entry.group == runner.entry.group)) {
      found = &other;
    }
  }
  return found;
}

Yardsticks YardsticksFor(const Runner& runner, const std::vector<Runner>& all,
                         const StudyConfig& study) {
  const Entry& entry = runner.entry;
  return {.reference = PeerNamed(runner, all, study.reference),
          .fresh = entry.churn ? PeerNamed(runner, all, entry.earlier_stage->name) : nullptr};
}

absl::Status Build(const BuildJob& job, Builder& builder, Runner& runner, Json& graph) {
  CREG_ASSIGN_OR_RETURN(const BuiltIndex index, builder.Get(job));
  runner.index = index;
  CREG_ASSIGN_OR_RETURN(graph, GraphRecord(runner.entry, index.folder));
  return absl::OkStatus();
}

absl::Status Load(Runner& runner, Course& course, const Workplace& workplace) {
  CREG_ASSIGN_OR_RETURN(runner.contestant,
                        Contestant::Load(runner.entry.algorithm, *runner.index, course, workplace));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Json> RaceRunner::Run(const RaceJob& race) {
  const DatasetPlan& plan = race.plan;
  const StudyConfig& study = plan.study;
  std::fprintf(stderr, "== %s\n", race.Label().c_str());
  if (std::exchange(last_plan_, &plan) != &plan) builder_.ReleaseWorkers();
  const Json provenance = Provenance(core_);
  if (!lid_by_dataset_.contains(plan.name)) lid_by_dataset_[plan.name] = LidOf(plan);

  std::map<size_t, std::unique_ptr<Course>> course_by_size;
  std::vector<Runner> runners;
  for (const Entry& entry : plan.entries) {
    std::unique_ptr<Course>& course = course_by_size[entry.dataset.base_count];
    if (course == nullptr) {
      CREG_ASSIGN_OR_RETURN(course, Course::Create(entry.dataset, race.variant, study, scratch_));
    }
    runners.push_back({entry});
  }

  // Every build comes before any load: a build may need most of the memory.
  std::vector<Json> graphs(runners.size());
  for (size_t i = 0; i < runners.size(); ++i) {
    runners[i].status = Build(*race.builds[i], builder_, runners[i], graphs[i]);
  }
  const Workplace workplace = {scratch_, core_, study.seed, study.limits};
  for (Runner& runner : runners) {
    if (!runner.status.ok()) continue;
    runner.status = Load(runner, *course_by_size[runner.entry.dataset.base_count], workplace);
  }
  Race(study, race.Label(), runners);

  Json runs = Json::array();
  for (size_t i = 0; i < runners.size(); ++i) {
    Runner& runner = runners[i];
    if (!race.export_folder.empty() && runner.status.ok()) {
      runner.status = ExportRun(plan.name, runner, race.export_folder);
    }
    runs.push_back(
        RunRecord(plan.name, race.variant, runner, YardsticksFor(runner, runners, study)));
    runs.back().update(
        {{"graph", graphs[i]}, {"cpu", provenance["cpu"]}, {"started", provenance["started"]}});
    if (runner.status.ok()) continue;
    std::fprintf(stderr, "%s failed: %s\n", runner.entry.algorithm.name.c_str(),
                 std::string(runner.status.message()).c_str());
  }
  return Json{{"provenance", provenance},
              {"dataset", DatasetRecord(plan.dataset, lid_by_dataset_[plan.name])},
              {"runs", runs}};
}

Json FailedRace(const RaceJob& race, const absl::Status& reason) {
  Json runs = Json::array();
  for (const Entry& entry : race.plan.entries) {
    runs.push_back(RunRecord(race.plan.name, race.variant, {entry, reason}, {}));
  }
  return {{"provenance", nullptr},
          {"dataset", DatasetRecord(race.plan.dataset, nullptr)},
          {"runs", runs}};
}

}  // namespace creg::experiments
