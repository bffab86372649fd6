#include "experiments/studies/run.h"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <map>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/data/lid.h"
#include "experiments/harness/export_run.h"
#include "experiments/harness/graph_statistics.h"
#include "experiments/harness/provenance.h"
#include "experiments/harness/run_record.h"
#include "experiments/studies/plan.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr int kSchemaVersion = 1;

Json StudyRecord(const StudyConfig& study) {
  Json record = {{"name", study.name},
                 {"study", study.kind},
                 {"title", study.title.empty() ? Json() : Json(study.title)},
                 {"seed", study.seed},
                 {"rounds", study.rounds},
                 {"seconds_per_point", study.seconds_per_point},
                 {"recall_range", {study.lowest_recall, study.highest_recall}},
                 {"reference", study.reference.empty() ? Json() : Json(study.reference)}};
  if (study.kind == "streaming") {
    record["slices"] = study.slices;
    record["turnovers"] = study.turnovers;
  }
  record["runs"] = Json::array();
  return record;
}

Json DatasetRecord(const DatasetPlan& plan) {
  const ProgressBar bar("Estimating the intrinsic dimension of " + plan.name);
  const absl::StatusOr<double> lid = EstimateLid(plan.dataset);  // A tiny set has none.
  return {{"dimension", plan.dataset.dimension},     {"base_count", plan.dataset.base_count},
          {"query_count", plan.dataset.query_count}, {"metric", MetricName(plan.dataset.metric)},
          {"checksum", plan.dataset.checksum},       {"lid", lid.ok() ? Json(*lid) : Json()}};
}

// Kept beside the index. Null for an algorithm that wrote no graph.
absl::StatusOr<Json> GraphRecord(const Runner& runner) {
  const std::string& folder = runner.index->folder;
  std::error_code ignored;
  if (folder.empty() || !std::filesystem::exists(folder + "/graph", ignored)) return Json();
  if (absl::StatusOr<Json> known = ReadJsonFile(folder + "/graph.json"); known.ok()) return known;
  const ProgressBar bar("Graph statistics of " + runner.entry.algorithm.name);
  CREG_ASSIGN_OR_RETURN(const Json record,
                        GraphStatistics(folder + "/graph", runner.entry.dataset));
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

class Session {
 public:
  Session(const RunOptions& options, ScratchFolder scratch)
      : options_(options), scratch_(std::move(scratch)), builder_(options.rebuild) {}

  // Appends a record for each entry to `runs`. An entry's failure is its own, and no error.
  absl::Status RunRace(const StudyConfig& study, const DatasetPlan& plan, Variant variant,
                       Json& runs) {
    const std::string label =
        absl::StrCat(plan.name, ", ", TaskName(variant.task), ", k = ", variant.k);
    std::fprintf(stderr, "== %s: %s\n", study.name.c_str(), label.c_str());
    const Workplace workplace = {scratch_, options_.core, study.seed, study.limits};
    std::map<size_t, std::unique_ptr<Course>> course_by_size;
    std::vector<Runner> runners;
    for (const Entry& entry : plan.entries) {
      std::unique_ptr<Course>& course = course_by_size[entry.dataset.base_count];
      if (course == nullptr) {
        CREG_ASSIGN_OR_RETURN(course, Course::Create(entry.dataset, variant, study, scratch_));
      }
      runners.push_back({entry});
    }

    // Every build comes before any load: a build may need most of the memory.
    std::vector<Json> graphs(runners.size());
    for (size_t i = 0; i < runners.size(); ++i) {
      runners[i].status = Build(runners[i], workplace, graphs[i]);
    }
    for (Runner& runner : runners) {
      if (!runner.status.ok()) continue;
      runner.status = Load(runner, *course_by_size[runner.entry.dataset.base_count], workplace);
    }
    Race(study, label, runners);

    const bool exporting = options_.export_ann_benchmarks && study.kind == "anns";
    for (size_t i = 0; i < runners.size(); ++i) {
      Runner& runner = runners[i];
      if (exporting && runner.status.ok()) {
        runner.status = ExportRun(plan.name, runner, options_.out_folder + "/ann-benchmarks");
      }
      runs.push_back(RunRecord(plan.name, variant, runner, YardsticksFor(runner, runners, study)));
      runs.back()["graph"] = graphs[i];
      if (runner.status.ok()) continue;
      ++failures_;
      std::fprintf(stderr, "%s failed: %s\n", runner.entry.algorithm.name.c_str(),
                   std::string(runner.status.message()).c_str());
    }
    return absl::OkStatus();
  }

  Builder& builder() { return builder_; }
  size_t failures() const { return failures_; }

 private:
  absl::Status Build(Runner& runner, const Workplace& workplace, Json& graph) {
    const Entry& entry = runner.entry;
    const AlgorithmConfig* earlier = entry.earlier_stage ? &*entry.earlier_stage : nullptr;
    const Churn* churn = entry.churn ? &*entry.churn : nullptr;
    CREG_ASSIGN_OR_RETURN(
        runner.index, builder_.Get({entry.algorithm, entry.dataset, earlier, churn}, workplace));
    CREG_ASSIGN_OR_RETURN(graph, GraphRecord(runner));
    return absl::OkStatus();
  }

  static absl::Status Load(Runner& runner, Course& course, const Workplace& workplace) {
    CREG_ASSIGN_OR_RETURN(runner.contestant, Contestant::Load(runner.entry.algorithm, *runner.index,
                                                              course, workplace));
    return absl::OkStatus();
  }

  const RunOptions& options_;
  ScratchFolder scratch_;
  Builder builder_;
  size_t failures_ = 0;
};

}  // namespace

absl::StatusOr<size_t> RunStudies(const Config& config, const RunOptions& options) {
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  CREG_ASSIGN_OR_RETURN(const std::vector<DatasetPlan> plans, Plan(config));
  const std::string path = options.out_folder + "/results.json";
  CREG_RETURN_IF_ERROR(MakeFolder(options.out_folder));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(path).status());  // Better to learn it now.

  Json results = {{"schema_version", kSchemaVersion},
                  {"title", config.title},
                  {"provenance", Provenance(options.core)},
                  {"datasets", Json::object()},
                  {"claims", config.claims},
                  {"studies", Json::array()}};
  Session session(options, std::move(scratch));
  for (const DatasetPlan& plan : plans) {
    const StudyConfig& study = config.studies[plan.study];
    if (results["studies"].size() == plan.study) results["studies"].push_back(StudyRecord(study));
    if (!results["datasets"].contains(plan.name))
      results["datasets"][plan.name] = DatasetRecord(plan);
    for (const Variant variant : study.variants) {
      CREG_RETURN_IF_ERROR(
          session.RunRace(study, plan, variant, results["studies"].back()["runs"]));
      CREG_RETURN_IF_ERROR(WriteFileAtomically(path, ToText(results, 1) + "\n"));
    }
    session.builder().ReleaseWorkers();
  }
  return session.failures();
}

}  // namespace creg::experiments
