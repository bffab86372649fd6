#include "experiments/jobs/estimate.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_format.h"

namespace creg::experiments {
namespace {

// Sweeping, loading and the three rounds that every race gets come on top of its time limit.
constexpr double kRaceTimeOverLimit = 3;

// An estimate is for the study's dataset. Each size of a scalability study takes its share of that.
CostEstimate EstimateOf(const Entry& entry, const DatasetPlan& plan) {
  const CostEstimate whole = entry.algorithm.estimate.value_or(CostEstimate());
  const double share = static_cast<double>(entry.dataset.base_count) / plan.dataset.base_count;
  return {whole.build_minutes * share, whole.build_mb * share, whole.search_mb * share};
}

}  // namespace

std::string DescribeEstimate(const Backlog& backlog) {
  std::map<const BuildJob*, double> build_minutes;
  for (const BuildJob* build : backlog.builds) build_minutes[build] = 0;
  double race_seconds = 0;
  double peak_mb = 0;
  for (const RaceJob* race : backlog.races) {
    race_seconds += kRaceTimeOverLimit *
                    race->plan.study.timing.time_limit_seconds.value_or(kLongestDefaultTimeLimit);
    double loaded_mb = 0;
    for (size_t i = 0; i < race->builds.size(); ++i) {
      if (!backlog.lineups.at(race).Has(race->plan.entries[i])) continue;
      const CostEstimate cost = EstimateOf(race->plan.entries[i], race->plan);
      loaded_mb += cost.search_mb;
      const BuildJob* const build = race->builds[i];
      if (!build_minutes.contains(build)) continue;
      // The estimate of a later stage includes the earlier one, which may be raced too.
      double minutes = cost.build_minutes;
      const auto earlier = std::ranges::find(race->builds, build->earlier);
      if (earlier != race->builds.end()) {
        const Entry& before = race->plan.entries[earlier - race->builds.begin()];
        minutes -= EstimateOf(before, race->plan).build_minutes;
      }
      build_minutes[build] = std::max(build_minutes[build], minutes * race->build_repeats[i]);
      peak_mb = std::max(peak_mb, cost.build_mb);
    }
    peak_mb = std::max(peak_mb, loaded_mb);
  }
  if (peak_mb == 0) return "";

  double minutes = 0;
  size_t unknown = 0;
  for (const auto& [build, own] : build_minutes) {
    minutes += own;
    unknown += !build->entry.algorithm.estimate.has_value();
  }
  std::string text = absl::StrFormat(
      "Estimate, on one core: %.1f hours of building, %.1f of racing, and %.1f GB of memory.",
      minutes / 60, race_seconds / 3600, peak_mb / 1000);
  if (unknown > 0) absl::StrAppendFormat(&text, " It leaves out %d builds without one.", unknown);
  return text + "\n";
}

}  // namespace creg::experiments
