#ifndef EXPERIMENTS_JOBS_LINEUP_H_
#define EXPERIMENTS_JOBS_LINEUP_H_

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "experiments/harness/records.h"
#include "experiments/jobs/job_plan.h"

namespace creg::experiments {

// Who takes part in a race, given what its folder holds already. Names are those of the config.
struct Lineup {
  std::set<std::string> timed;
  // One that has been timed before, and runs again only to tie the new results to the old. It is
  // the reference wherever that is possible. May be empty.
  std::string pacer = {};

  bool Has(const Entry& entry) const {
    return timed.contains(entry.family()) || entry.family() == pacer;
  }
};

// As much of a run in results.json as decides whether it is measured again.
struct StoredRun {
  std::string dataset;
  std::string algorithm;
  size_t k = 0;
  std::string task;
  size_t base_count = 0;
  std::string group;
  FilterRecord filter;
  std::string status;
  std::string cpu;
  std::string cpu_generation;
  OriginRecord origin;
};
CREG_JSON_RECORD(StoredRun, dataset, algorithm, k, task, base_count, group, filter, status, cpu,
                 cpu_generation, origin)

class StoredRuns {
 public:
  // Empty if the file is missing or damaged.
  static StoredRuns Read(const std::string& results_path);

  // Whether the curve was measured as the plan asks, and none of its builds failed.
  bool IsCurrent(const RaceJob& race, const PlannedCurve& curve) const;
  bool HasFailed(const RaceJob& race, const PlannedCurve& curve) const;

  // The runs with these keys are no longer current, though they can still be paced against.
  void Outdate(const std::set<std::string>& keys);

  // Where the race is about to run on this CPU, what another has timed is timed again with it.
  enum class Where { kUnknown, kHere };
  Lineup LineupOf(const RaceJob& race, Where where) const;

 private:
  // Study, dataset, k, task, filter and curve.
  using Place = std::tuple<std::string, std::string, size_t, std::string, FilterCase, CurveName>;

  static Place PlaceOf(const RaceJob& race, const PlannedCurve& curve);
  // Null unless it succeeded.
  const StoredRun* Find(const RaceJob& race, const PlannedCurve& curve) const;

  std::map<Place, StoredRun> sound_;
  std::set<Place> failed_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_LINEUP_H_
