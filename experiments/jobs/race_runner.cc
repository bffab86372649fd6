#include "experiments/jobs/race_runner.h"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/data/lid.h"
#include "experiments/harness/export_run.h"
#include "experiments/harness/graph_statistics.h"
#include "experiments/harness/provenance.h"
#include "experiments/harness/qualifying.h"
#include "experiments/harness/race.h"
#include "experiments/harness/run_record.h"
#include "experiments/system/installation.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

std::optional<double> LidOf(const DatasetPlan& plan) {
  const ProgressBar bar("Estimating the intrinsic dimension of " + plan.name);
  const absl::StatusOr<double> lid = EstimateLid(plan.dataset);  // A tiny set has none.
  return lid.ok() ? std::optional(*lid) : std::nullopt;
}

DatasetRecord RecordOf(const Dataset& dataset, std::optional<double> lid) {
  return {dataset.dimension,
          dataset.base_count,
          dataset.query_count,
          MetricName(dataset.metric),
          dataset.checksum,
          dataset.base_checksum,
          lid};
}

// They are kept beside the index. An algorithm that wrote no graph has none.
absl::Status AddGraphStatistics(Participant& participant) {
  const std::string& folder = participant.built->folder;
  std::error_code ignored;
  if (folder.empty() || !std::filesystem::exists(folder + "/graph", ignored))
    return absl::OkStatus();
  if (const auto known = ReadSealedRecord<GraphRecord>(folder + "/graph.json"); known.ok()) {
    participant.graph = *known;
    return absl::OkStatus();
  }
  const ProgressBar bar("Graph statistics of " + participant.entry.algorithm.Label());
  CREG_ASSIGN_OR_RETURN(participant.graph,
                        GraphStatistics(folder + "/graph", participant.entry.dataset));
  return WriteSealedRecord(folder + "/graph.json", *participant.graph);
}

// Keeps a step's result, or else takes the participant out of the race.
template <typename Member, typename Value>
void Keep(absl::StatusOr<Value> result, Member Participant::*member, Participant& participant) {
  participant.status = result.status();
  if (result.ok()) participant.*member = *std::move(result);
}

// One for each entry of the lineup, in the plan's order.
std::vector<Participant> ParticipantsOf(const RaceJob& race, const Lineup& lineup) {
  std::vector<Participant> participants;
  for (const Entry& entry : race.plan.entries) {
    if (lineup.Has(entry)) participants.push_back({entry});
  }
  return participants;
}

Field Among(std::vector<Participant>& participants, const std::set<std::string>& families) {
  Field field;
  for (Participant& participant : participants) {
    if (families.contains(participant.entry.family())) field.push_back(&participant);
  }
  return field;
}

std::string NewRaceId() {
  std::random_device random;
  return absl::StrFormat("%08x%08x", random(), random());
}

std::vector<RunRecord> RunsOf(const Field& field, const RaceJob& race, const RaceFacts& facts,
                              const std::string& race_id) {
  std::vector<RunRecord> runs;
  for (const Field& builds : ByAlgorithm(field)) {
    const auto curve =
        std::ranges::find(race.curves, builds[0]->entry.curve(), &PlannedCurve::name);
    for (RunRecord& run : RecordsOf(builds, facts)) {
      run.origin = {race_id,    race.plan.dataset.checksum,       curve->index,
                    curve->key, SimdLevelName(WorkerSimdLevel()), run.origin.method};
      if (run.error) absl::FPrintF(stderr, "%s failed: %s\n", run.algorithm, *run.error);
      runs.push_back(std::move(run));
    }
  }
  return runs;
}

}  // namespace

void RaceRunner::Build(const RaceJob& race, const Field& field, bool repeat) {
  const auto position = [&](const Participant* one) {
    return &one->entry - race.plan.entries.data();
  };
  for (Participant* participant : field) {
    Keep(builder_.Get(*race.builds[position(participant)]), &Participant::built, *participant);
    if (participant->status.ok()) participant->status = AddGraphStatistics(*participant);
  }
  // The builds take turns too, in alternating order, so that the machine's drift hits them alike.
  for (size_t count = 2; repeat && count <= std::ranges::max(race.build_repeats); ++count) {
    for (size_t step = 0; step < field.size(); ++step) {
      Participant* participant = field[count % 2 == 0 ? field.size() - 1 - step : step];
      const size_t i = position(participant);
      if (count > race.build_repeats[i] || !participant->status.ok()) continue;
      Keep(builder_.Timings(*race.builds[i], count), &Participant::build_timings, *participant);
    }
  }
}

absl::Status RaceRunner::QualifyAll(const RaceJob& race, const Field& field, Workloads& workloads) {
  const StudyConfig& study = race.plan.study;
  const WorkerOptions options = {scratch_, study.batch_threads > 1 ? kAnyCore : core_, study.seed,
                                 study.limits, study.batch_threads};
  for (const Field& builds : ByAlgorithm(field)) {
    const Dataset& dataset = builds[0]->entry.dataset;
    std::unique_ptr<Workload>& workload = workloads[dataset.checksum];
    if (workload == nullptr) {
      CREG_ASSIGN_OR_RETURN(workload, Workload::Create(dataset, race.variant, study, scratch_));
    }
    const auto load = [&](Participant& build) {
      Keep(LoadedIndex::Load(build.entry.algorithm, *build.built, *workload, options),
           &Participant::index, build);
    };
    CREG_RETURN_IF_ERROR(Qualify(study, builds, load, *estimator_));
  }
  return absl::OkStatus();
}

absl::StatusOr<RaceRecord> RaceRunner::Run(const RaceJob& race, const Lineup& lineup) {
  const DatasetPlan& plan = race.plan;
  std::fprintf(stderr, "== %s\n", race.Label().c_str());
  if (std::exchange(last_plan_, &plan) != &plan) builder_.ReleaseWorkers();
  if (estimator_ == nullptr) {
    CREG_ASSIGN_OR_RETURN(estimator_, Estimator::Start());
    // Better to learn now that it cannot run than after the builds.
    CREG_RETURN_IF_ERROR(estimator_->Ask({}).status());
  }
  RaceFacts facts = {plan.name, race.variant, Provenance(core_)};
  if (!lid_by_dataset_.contains(plan.name)) lid_by_dataset_[plan.name] = LidOf(plan);

  Workloads workloads;
  std::vector<Participant> participants = ParticipantsOf(race, lineup);
  const Field timed = Among(participants, lineup.timed);
  // Every build comes before any load: a build may need most of the memory.
  Build(race, timed, /*repeat=*/true);
  const bool any_built = std::ranges::any_of(timed, &Participant::racing);
  const Field pacers = any_built ? Among(participants, {lineup.pacer}) : Field();
  Build(race, pacers, /*repeat=*/false);
  // The pacer comes first, since without a reference the ratios to the first are made sharp.
  Field field = pacers;
  field.insert(field.end(), timed.begin(), timed.end());
  CREG_RETURN_IF_ERROR(QualifyAll(race, field, workloads));
  CREG_ASSIGN_OR_RETURN(facts.timing, Race(plan.study, race.Label(), field, *estimator_));

  for (Participant* participant : timed) {
    if (race.export_folder.empty() || !participant->racing()) continue;
    participant->status = ExportRun(plan.name, *participant, race.export_folder);
  }
  const std::string race_id = NewRaceId();
  return RaceRecord{facts.provenance, RecordOf(plan.dataset, lid_by_dataset_[plan.name]),
                    RunsOf(timed, race, facts, race_id), RunsOf(pacers, race, facts, race_id)};
}

RaceRecord FailedRace(const RaceJob& race, const Lineup& lineup, const absl::Status& reason) {
  std::vector<Participant> participants = ParticipantsOf(race, lineup);
  for (Participant& participant : participants) participant.status = reason;
  return {
      std::nullopt, RecordOf(race.plan.dataset, std::nullopt),
      RunsOf(Among(participants, lineup.timed), race, {race.plan.name, race.variant}, NewRaceId())};
}

}  // namespace creg::experiments
