#include "experiments/harness/settings.h"

#include <map>
#include <utility>

#include "creg/base/status_macros.h"
#include "experiments/harness/sweep.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kEstimateQueries = 300;

// An exploration has a budget in place of the algorithm's own settings.
std::vector<Json> GivenSettings(const StudyConfig& study, const Participant& participant) {
  if (!participant.index->has_budget()) return participant.entry.algorithm.settings;
  std::vector<Json> settings;
  settings.reserve(study.budgets.size());
  for (const size_t budget : study.budgets) settings.push_back({{"budget", budget}});
  return settings;
}

absl::StatusOr<std::vector<Point>> SweepLadder(const StudyConfig& study,
                                               const std::vector<Json>& ladder, LoadedIndex& index,
                                               ProgressBar& bar) {
  const size_t all = index.workload().queries.count;
  std::map<size_t, Point> measured;
  const auto measure = [&](size_t rung) -> absl::StatusOr<Probe> {
    bar.Update(-1);
    if (!measured.contains(rung)) {
      CREG_ASSIGN_OR_RETURN(Point point, index.Score(ladder[rung], all, study.seconds_per_point));
      measured.emplace(rung, std::move(point));
    }
    return Probe{measured.at(rung).record.recall, measured.at(rung).seconds_per_query};
  };
  const auto estimate = [&](size_t rung) -> absl::StatusOr<Probe> {
    if (all <= kEstimateQueries) return measure(rung);
    bar.Update(-1);
    CREG_ASSIGN_OR_RETURN(const Point point, index.Score(ladder[rung], kEstimateQueries,
                                                         study.seconds_per_point / 10));
    return Probe{point.record.recall, point.seconds_per_query};
  };
  CREG_ASSIGN_OR_RETURN(
      const std::set<size_t> rungs,
      Sweep({ladder.size(), study.lowest_recall, study.highest_recall, estimate, measure}));
  std::vector<Point> points;
  for (const size_t rung : rungs) {
    CREG_RETURN_IF_ERROR(measure(rung).status());
    points.push_back(std::move(measured.at(rung)));
  }
  return points;
}

}  // namespace

absl::Status ChooseSettings(const StudyConfig& study, Participant& participant) {
  LoadedIndex& index = *participant.index;
  ProgressBar bar("Sweeping " + participant.entry.algorithm.Label());
  for (const Json& setting : GivenSettings(study, participant)) {
    bar.Update(-1);
    CREG_ASSIGN_OR_RETURN(
        Point point, index.Score(setting, index.workload().queries.count, study.seconds_per_point));
    participant.points.push_back(std::move(point));
  }
  if (!participant.points.empty()) return absl::OkStatus();

  CREG_ASSIGN_OR_RETURN(const std::vector<std::vector<Json>> ladders, index.Ladders());
  for (size_t ladder = 0; ladder < ladders.size(); ++ladder) {
    CREG_ASSIGN_OR_RETURN(std::vector<Point> points,
                          SweepLadder(study, ladders[ladder], index, bar));
    for (Point& point : points) {
      point.record.ladder = ladder;
      participant.points.push_back(std::move(point));
    }
  }
  return absl::OkStatus();
}

}  // namespace creg::experiments
