#include "experiments/jobs/race_runner.h"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "creg/base/status_macros.h"
#include "experiments/data/lid.h"
#include "experiments/harness/export_run.h"
#include "experiments/harness/graph_statistics.h"
#include "experiments/harness/provenance.h"
#include "experiments/harness/race.h"
#include "experiments/harness/run_record.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

std::optional<double> LidOf(const DatasetPlan& plan) {
  const ProgressBar bar("Estimating the intrinsic dimension of " + plan.name);
  const absl::StatusOr<double> lid = EstimateLid(plan.dataset);  // A tiny set has none.
  return lid.ok() ? std::optional(*lid) : std::nullopt;
}

DatasetRecord RecordOf(const Dataset& dataset, std::optional<double> lid) {
  return {dataset.dimension,          dataset.base_count, dataset.query_count,
          MetricName(dataset.metric), dataset.checksum,   lid};
}

// They are kept beside the index. An algorithm that wrote no graph has none.
absl::Status AddGraphStatistics(Participant& participant) {
  const std::string& folder = participant.built->folder;
  std::error_code ignored;
  if (folder.empty() || !std::filesystem::exists(folder + "/graph", ignored))
    return absl::OkStatus();
  if (const auto known = ReadRecord<GraphRecord>(folder + "/graph.json"); known.ok()) {
    participant.graph = *known;
    return absl::OkStatus();
  }
  const ProgressBar bar("Graph statistics of " + participant.entry.algorithm.name);
  CREG_ASSIGN_OR_RETURN(participant.graph,
                        GraphStatistics(folder + "/graph", participant.entry.dataset));
  return WriteRecord(folder + "/graph.json", *participant.graph);
}

// Keeps a step's result, or else takes the participant out of the race.
template <typename Member, typename Value>
void Keep(absl::StatusOr<Value> result, Member Participant::*member, Participant& participant) {
  participant.status = result.status();
  if (result.ok()) participant.*member = *std::move(result);
}

}  // namespace

void RaceRunner::Build(const RaceJob& race, std::vector<Participant>& participants) {
  for (size_t i = 0; i < participants.size(); ++i) {
    Keep(builder_.Get(*race.builds[i]), &Participant::built, participants[i]);
    if (participants[i].status.ok()) participants[i].status = AddGraphStatistics(participants[i]);
  }
  // The builds take turns too, in alternating order, so that the machine's drift hits them alike.
  for (size_t count = 2; count <= std::ranges::max(race.build_repeats); ++count) {
    for (size_t step = 0; step < participants.size(); ++step) {
      const size_t i = count % 2 == 0 ? participants.size() - 1 - step : step;
      if (count > race.build_repeats[i] || !participants[i].status.ok()) continue;
      Keep(builder_.Timings(*race.builds[i], count), &Participant::build_timings, participants[i]);
    }
  }
}

absl::StatusOr<RaceRecord> RaceRunner::Run(const RaceJob& race) {
  const DatasetPlan& plan = race.plan;
  const StudyConfig& study = plan.study;
  std::fprintf(stderr, "== %s\n", race.Label().c_str());
  if (std::exchange(last_plan_, &plan) != &plan) builder_.ReleaseWorkers();
  if (estimator_ == nullptr) {
    CREG_ASSIGN_OR_RETURN(estimator_, Estimator::Start());
    // Better to learn now that it cannot run than after the builds.
    CREG_RETURN_IF_ERROR(estimator_->Ask({}).status());
  }
  RaceFacts facts = {plan.name, race.variant, Provenance(core_)};
  if (!lid_by_dataset_.contains(plan.name)) lid_by_dataset_[plan.name] = LidOf(plan);

  std::map<size_t, std::unique_ptr<Workload>> workload_by_size;
  std::vector<Participant> participants;
  for (const Entry& entry : plan.entries) {
    std::unique_ptr<Workload>& workload = workload_by_size[entry.dataset.base_count];
    if (workload == nullptr) {
      CREG_ASSIGN_OR_RETURN(workload,
                            Workload::Create(entry.dataset, race.variant, study, scratch_));
    }
    participants.push_back({entry});
  }

  // Every build comes before any load: a build may need most of the memory.
  Build(race, participants);
  const WorkerOptions options = {scratch_, core_, study.seed, study.limits};
  for (Participant& participant : participants) {
    if (!participant.status.ok()) continue;
    const Entry& entry = participant.entry;
    Workload& workload = *workload_by_size[entry.dataset.base_count];
    Keep(LoadedIndex::Load(entry.algorithm, *participant.built, workload, options),
         &Participant::index, participant);
  }
  CREG_ASSIGN_OR_RETURN(facts.timing, Race(study, race.Label(), participants, *estimator_));

  RaceRecord record = {facts.provenance, RecordOf(plan.dataset, lid_by_dataset_[plan.name]), {}};
  for (Participant& participant : participants) {
    if (!race.export_folder.empty() && participant.status.ok()) {
      participant.status = ExportRun(plan.name, participant, race.export_folder);
    }
    const RunRecord& run = record.runs.emplace_back(RecordOf(participant, facts));
    if (run.error)
      std::fprintf(stderr, "%s failed: %s\n", run.algorithm.c_str(), run.error->c_str());
  }
  return record;
}

RaceRecord FailedRace(const RaceJob& race, const absl::Status& reason) {
  RaceRecord record = {std::nullopt, RecordOf(race.plan.dataset, std::nullopt), {}};
  for (const Entry& entry : race.plan.entries) {
    record.runs.push_back(RecordOf({entry, reason}, {race.plan.name, race.variant}));
  }
  return record;
}

}  // namespace creg::experiments
