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

void AddPoints(const Field& builds, RunRecord& run) {
  run.points.emplace();
  std::vector<PointRecord> beaten;
  for (const Participant* build : builds) {
    for (const Point& point : build->points) {
      PointRecord record = WithEstimates(point);
      if (!build->entry.algorithm.grid.empty()) record.grid = build->entry.algorithm.grid;
      (point.review.beaten ? beaten : *run.points).push_back(record);
    }
  }
  if (!beaten.empty()) run.beaten_points = beaten;
  // Two ladders have no order of effort in common.
  if (builds.back()->points.back().record.ladder > 0) {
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

std::string NoteOn(const Participant& participant, const Variant& variant) {
  const LoadedIndex& index = *participant.index;
  std::vector<std::string> notes;
  if (!index.traits().note.empty()) notes.emplace_back(absl::StripSuffix(index.traits().note, "."));
  if (!variant.filter.kind.empty() && !index.traits().filter_note.empty()) {
    notes.push_back(index.traits().filter_note);
  }
  if (variant.task != Task::kSearch && !index.explores()) {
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

// A compiled graph runs on our search loop unless its type says otherwise, and always when it
// starts from a seed.
std::optional<std::string> SearchedBy(const Participant& participant) {
  const AlgorithmConfig& algorithm = participant.entry.algorithm;
  const baselines::AlgorithmType* compiled = algorithm.type->compiled;
  if (compiled == nullptr) return participant.index->traits().library;
  const bool own = compiled->has_own_search && !participant.index->explores() &&
                   compiled->has_own_search(ToParameters(algorithm.build, compiled->build));
  return own ? compiled->library : "creg";
}

// All but the points.
RunRecord RecordOfBuild(const Participant& participant, const RaceFacts& race) {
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
  if (!entry.algorithm.grid.empty()) run.grid = entry.algorithm.grid;
  if (!entry.group.empty()) run.group = entry.group;
  if (const FilterCase& filter = race.variant.filter; !filter.kind.empty()) {
    run.filter = FilterRecord{filter.kind, filter.share, {}};
  }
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
  run.searched_by = SearchedBy(participant);
  run.note = NoteOn(participant, race.variant);
  if (run.filter) run.filter->admitted = participant.index->workload().queries.filters.admitted;
  run.search_peak_bytes = participant.index->peak_bytes();
  run.search_idle_bytes = traits.idle_bytes;
  run.timing = race.timing;
  run.timing->fresh_processes = participant.fresh_processes;
  run.targets = participant.targets;
  return run;
}

}  // namespace

std::vector<RunRecord> RecordsOf(const Field& builds, const RaceFacts& race) {
  Field sound = builds;
  std::erase_if(sound, [](const Participant* build) { return !build->status.ok(); });
  if (sound.empty()) return {RecordOfBuild(*builds[0], race)};

  const auto best = std::ranges::max_element(sound, {}, &Participant::best);
  std::vector<RunRecord> runs = {RecordOfBuild(**best, race)};
  AddPoints(sound, runs[0]);
  if (builds.size() > 1) runs[0].builds.emplace();
  for (const Participant* build : builds) {
    const AlgorithmConfig& algorithm = build->entry.algorithm;
    if (!build->status.ok()) {
      RunRecord& failure = runs.emplace_back(RecordOfBuild(*build, race));
      failure.algorithm = algorithm.Label();
      failure.origin.method = algorithm.name;
    } else if (runs[0].builds) {
      runs[0].builds->push_back(
          {algorithm.grid, build->dropped, WithRepeats(*build), build->index->peak_bytes()});
    }
  }
  return runs;
}

}  // namespace creg::experiments
