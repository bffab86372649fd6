#include "experiments/jobs/lineup.h"

#include <algorithm>
#include <filesystem>

#include "experiments/system/machine.h"

namespace creg::experiments {
namespace {

struct StoredStudy {
  std::string name;
  std::vector<StoredRun> runs;
};
CREG_JSON_RECORD(StoredStudy, name, runs)

struct StoredResults {
  std::vector<StoredStudy> studies;
};
CREG_JSON_RECORD(StoredResults, studies)

}  // namespace

StoredRuns StoredRuns::Read(const std::string& results_path) {
  StoredRuns stored;
  const auto results = ReadRecord<StoredResults>(results_path).value_or(StoredResults());
  for (const StoredStudy& study : results.studies) {
    for (const StoredRun& run : study.runs) {
      const CurveName curve = {run.origin.method.value_or(run.algorithm), run.group,
                               run.base_count};
      const FilterCase filter = {run.filter.kind, run.filter.share};
      const Place place = {study.name, run.dataset, run.k, run.task, filter, curve};
      if (run.status == "ok") {
        stored.sound_[place] = run;
      } else {
        stored.failed_.insert(place);
      }
    }
  }
  return stored;
}

StoredRuns::Place StoredRuns::PlaceOf(const RaceJob& race, const PlannedCurve& curve) {
  return {race.plan.study.name,        race.plan.name,      race.variant.k,
          TaskName(race.variant.task), race.variant.filter, curve.name};
}

const StoredRun* StoredRuns::Find(const RaceJob& race, const PlannedCurve& curve) const {
  const auto found = sound_.find(PlaceOf(race, curve));
  return found == sound_.end() ? nullptr : &found->second;
}

bool StoredRuns::HasFailed(const RaceJob& race, const PlannedCurve& curve) const {
  return failed_.contains(PlaceOf(race, curve));
}

bool StoredRuns::IsCurrent(const RaceJob& race, const PlannedCurve& curve) const {
  const StoredRun* run = Find(race, curve);
  if (run == nullptr || HasFailed(race, curve)) return false;
  return run->origin.key == curve.key || run->origin.key == curve.key + kExportedMark;
}

void StoredRuns::Outdate(const std::set<std::string>& keys) {
  for (auto& [place, run] : sound_) {
    if (keys.contains(run.origin.key)) run.origin.key.clear();
  }
}

Lineup StoredRuns::LineupOf(const RaceJob& race, Where where) const {
  Lineup lineup;
  for (const PlannedCurve& curve : race.curves) {
    if (curve.chosen && !IsCurrent(race, curve)) lineup.timed.insert(curve.family);
  }
  if (lineup.timed.empty()) return lineup;

  // Only the very index that was timed before, on the same CPU, can tie two races together.
  const std::string& reference = race.plan.study.reference;
  std::set<std::string> unfit;
  for (const PlannedCurve& curve : race.curves) {
    const StoredRun* run = Find(race, curve);
    const bool elsewhere =
        run != nullptr && where == Where::kHere &&
        (run->cpu != ThisCpu().name || run->cpu_generation != ThisCpu().generation);
    if (run != nullptr && !elsewhere && run->origin.index == curve.index) continue;
    unfit.insert(curve.family);
    if (run != nullptr && (curve.chosen || curve.family == reference)) {
      lineup.timed.insert(curve.family);
    }
  }
  for (const PlannedCurve& curve : race.curves) {
    if (unfit.contains(curve.family)) continue;
    const bool timed = lineup.timed.contains(curve.family);
    // A reference that is timed again ties its two races together by itself.
    if (curve.family == reference) return {lineup.timed, timed ? "" : reference};
    if (!timed && lineup.pacer.empty()) lineup.pacer = curve.family;
  }
  return lineup;
}

}  // namespace creg::experiments
