#include "experiments/harness/race.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/sweep.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kEstimateQueries = 300;
constexpr size_t kMinQueriesPerRound = 500;

// An exploration has a budget in place of the algorithm's own settings.
std::vector<Json> GivenSettings(const StudyConfig& study, const Runner& runner) {
  if (!runner.contestant->explores()) return runner.entry.algorithm.settings;
  std::vector<Json> settings;
  settings.reserve(study.budgets.size());
  for (const size_t budget : study.budgets) settings.push_back({{"budget", budget}});
  return settings;
}

absl::Status FindPoints(const StudyConfig& study, Runner& runner) {
  Contestant& contestant = *runner.contestant;
  const size_t all = contestant.course().queries.count;
  ProgressBar bar("Sweeping " + runner.entry.algorithm.name);
  const auto score = [&](const Json& setting, size_t count, double seconds) {
    bar.Update(-1);
    return contestant.Score(setting, count, seconds);
  };

  if (const std::vector<Json> given = GivenSettings(study, runner); !given.empty()) {
    for (const Json& setting : given) {
      CREG_ASSIGN_OR_RETURN(Point point, score(setting, all, study.seconds_per_point));
      runner.points.push_back(std::move(point));
    }
    return absl::OkStatus();
  }

  CREG_ASSIGN_OR_RETURN(const std::vector<Json> ladder, contestant.Ladder());
  std::map<size_t, Point> measured;
  const auto measure = [&](size_t rung) -> absl::StatusOr<Probe> {
    if (!measured.contains(rung)) {
      CREG_ASSIGN_OR_RETURN(Point point, score(ladder[rung], all, study.seconds_per_point));
      measured.emplace(rung, std::move(point));
    }
    return Probe{measured.at(rung).curve.recall, measured.at(rung).seconds_per_query};
  };
  const auto estimate = [&](size_t rung) -> absl::StatusOr<Probe> {
    if (all <= kEstimateQueries) return measure(rung);
    CREG_ASSIGN_OR_RETURN(const Point point,
                          score(ladder[rung], kEstimateQueries, study.seconds_per_point / 10));
    return Probe{point.curve.recall, point.seconds_per_query};
  };
  CREG_ASSIGN_OR_RETURN(
      const std::set<size_t> rungs,
      Sweep({ladder.size(), study.lowest_recall, study.highest_recall, estimate, measure}));
  for (const size_t rung : rungs) {
    CREG_RETURN_IF_ERROR(measure(rung).status());
    runner.points.push_back(std::move(measured.at(rung)));
  }
  return absl::OkStatus();
}

// Each round takes its own stretch of the queries, the same for every algorithm. The warm-up uses
// other queries, or it would leave the very rows in the cache that are about to be timed.
absl::Status TimeOnce(const StudyConfig& study, size_t round, Contestant& contestant,
                      Point& point) {
  const size_t all = contestant.course().queries.count;
  const size_t count =
      std::min(all, std::max(kMinQueriesPerRound, (all + study.rounds - 1) / study.rounds));
  const size_t first = study.rounds == 1 ? 0 : round * (all - count) / (study.rounds - 1);
  const double seconds = study.seconds_per_point / study.rounds;

  const size_t warm_count = std::max<size_t>(1, count / 10);
  const size_t warm_first = first >= warm_count ? first - warm_count : all - warm_count;
  CREG_RETURN_IF_ERROR(contestant
                           .Run(point.setting, {.first = warm_first,
                                                .count = warm_count,
                                                .min_count = 1,
                                                .max_seconds = seconds / 10})
                           .status());
  return contestant.Time(point,
                         {.first = first, .count = count, .min_count = 5, .max_seconds = seconds});
}

}  // namespace

void Race(const StudyConfig& study, const std::string& label, std::vector<Runner>& runners) {
  struct Turn {
    Runner* runner;
    Point* point;
  };
  std::vector<Turn> turns;
  for (Runner& runner : runners) {
    if (runner.status.ok()) runner.status = FindPoints(study, runner);
    for (Point& point : runner.points) turns.push_back({&runner, &point});
  }
  // Points that will be compared run close together in time, so the machine's drift hits them
  // alike.
  std::ranges::stable_sort(turns, {}, [](const Turn& turn) { return turn.point->curve.recall; });

  ProgressBar bar(absl::StrCat("Timing ", label, " in ", study.rounds, " rounds"));
  for (size_t round = 0, done = 0; round < study.rounds; ++round) {
    for (const auto& [runner, point] : turns) {
      if (runner->status.ok()) runner->status = TimeOnce(study, round, *runner->contestant, *point);
      bar.Update(static_cast<double>(++done) / (turns.size() * study.rounds));
    }
    std::ranges::reverse(turns);  // Nobody always goes first.
  }
}

}  // namespace creg::experiments
