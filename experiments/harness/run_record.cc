#include "experiments/harness/run_record.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "experiments/harness/latency.h"
#include "experiments/system/machine.h"

namespace creg::experiments {
namespace {

PointRecord WithEstimates(const Point& point) {
  PointRecord record = point.record;
  if (const std::optional<Interval>& qps = point.review.qps) {
    record.qps = qps->value;
    record.qps_low = qps->low;
    record.qps_high = qps->high;
  }
  if (!point.latencies_us.empty()) {
    const std::vector<double> found = Quantiles(point.latencies_us, {0.5, 0.95, 0.99});
    record.latency_us = LatencyRecord{found[0], found[1], found[2]};
  }
  return record;
}

void AddPoints(const Participant& participant, RunRecord& run) {
  run.points.emplace();
  std::vector<PointRecord> beaten;
  for (const Point& point : participant.points) {
    (point.review.beaten ? beaten : *run.points).push_back(WithEstimates(point));
  }
  if (!beaten.empty()) run.beaten_points = beaten;
  // Two ladders have no order of effort in common.
  if (participant.points.back().record.ladder > 0) {
    std::ranges::stable_sort(*run.points, {}, &PointRecord::recall);
  }
}

BuildRecord WithRepeats(const Participant& participant) {
  BuildRecord build = participant.built->record;
  if (const std::optional<Interval>& seconds = participant.mean_build_seconds) {
    build.seconds = seconds->value;
    build.seconds_low = seconds->low;
    build.seconds_high = seconds->high;
    build.seconds_repeats = participant.build_timings.seconds;
    build.too_busy = participant.build_timings.too_busy;
    build.cpu = ThisCpu().name;
    build.cpu_generation = ThisCpu().generation;
  }
  return build;
}

std::string NoteOn(const Participant& participant, Task task) {
  const LoadedIndex& index = *participant.index;
  std::vector<std::string> notes;
  if (!index.traits().note.empty()) notes.emplace_back(absl::StripSuffix(index.traits().note, "."));
  if (task != Task::kSearch && !index.explores()) {
    notes.emplace_back("cannot start from a given vertex");
  }
  if (index.used_other_cores())
    notes.emplace_back("used more than its core, and is charged for all");
  const auto repeats = [](const Point& point) {
    return std::ranges::any_of(point.answers,
                               [](const auto& one) { return one.score.repeats > 0; });
  };
  if (std::ranges::any_of(participant.points, repeats)) {
    notes.emplace_back("fault: returned an id more than once, which counts once");
  }
  return absl::StrJoin(notes, "; ");
}

}  // namespace

RunRecord RecordOf(const Participant& participant, const RaceFacts& race) {
  const Entry& entry = participant.entry;
  const baselines::AlgorithmType* compiled = entry.algorithm.type->compiled;
  RunRecord run;
  run.dataset = race.dataset_name;
  run.algorithm = entry.algorithm.name;
  run.type = entry.algorithm.type->name;
  run.k = race.variant.k;
  run.task = TaskName(race.variant.task);
  run.base_count = entry.dataset.base_count;
  run.status = participant.status.ok() ? "ok" : "failed";
  run.reimplementation = compiled != nullptr && compiled->reimplementation;
  run.build_parameters = entry.algorithm.build;
  run.graph = participant.graph;
  if (!entry.group.empty()) run.group = entry.group;
  if (race.provenance) {
    run.cpu = race.provenance->cpu;
    run.cpu_generation = ThisCpu().generation;
    run.host = ThisHost();
    run.started = race.provenance->started;
  }
  if (participant.built) run.build = WithRepeats(participant);
  if (entry.churn) {
    run.churn = participant.built ? participant.built->churn : ChurnRecord();
    run.churn->fresh = entry.earlier_stage->name;
  }
  if (!participant.status.ok()) {
    run.error = std::string(participant.status.message());
    return run;
  }

  const OpenReply& traits = participant.index->traits();
  run.quantised = traits.quantised;
  run.library = traits.library;
  run.note = NoteOn(participant, race.variant.task);
  run.search_peak_bytes = participant.index->peak_bytes();
  run.search_idle_bytes = traits.idle_bytes;
  run.timing = race.timing;
  run.timing->fresh_processes = participant.fresh_processes;
  AddPoints(participant, run);
  run.targets = participant.targets;
  return run;
}

}  // namespace creg::experiments
