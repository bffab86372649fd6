#include "experiments/harness/qualifying.h"

#include <algorithm>

#include "creg/base/status_macros.h"
#include "experiments/harness/review.h"
#include "experiments/harness/round.h"
#include "experiments/harness/settings.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kNewcomersPerBout = 4;
// Enough to tell apart builds that differ by a tenth, on a noisy machine.
constexpr size_t kBoutRounds = 4;
// A bout may use this share of `seconds_per_point`.
constexpr double kBoutShare = 0.25;

size_t CountRacing(const Field& field) {
  return std::ranges::count_if(field, &Participant::racing);
}

// Rounds are paired by their position, so whoever goes on must start again from none.
void ForgetSpeeds(const Field& field) {
  for (Participant* build : field) {
    for (Point& point : build->points) {
      point.latencies_us.clear();
      if (!point.record.retired) point.record.qps_rounds.clear();
    }
  }
}

absl::Status HoldBout(const StudyConfig& study, const Field& field, Estimator& estimator) {
  ProgressBar bar("Comparing the builds of " + field[0]->entry.algorithm.name);
  CREG_RETURN_IF_ERROR(ReviewRace(study, field, estimator).status());
  for (size_t round = 0; round < kBoutRounds && CountRacing(field) > 1; ++round) {
    for (Participant* build : field) {
      const bool cheap_to_restart =
          build->racing() && !build->built->folder.empty() && !build->index->slow_to_load();
      if (cheap_to_restart && round > 0) build->status = build->index->Restart();
    }
    WarmUp(study, field);
    TimeRound({.number = round,
               .turn_seconds = study.timing.turn_seconds.value_or(ShortestTurnSeconds(field)),
               .least_seconds = 0,
               .seconds_per_point = kBoutShare * study.seconds_per_point / kBoutRounds},
              field);
    CREG_RETURN_IF_ERROR(ReviewRace(study, field, estimator).status());
    DropBeatenBuilds(study, field);
    bar.Update(static_cast<double>(round + 1) / kBoutRounds);
  }
  ForgetSpeeds(field);
  return absl::OkStatus();
}

}  // namespace

absl::Status Qualify(const StudyConfig& study, const Field& builds,
                     const std::function<void(Participant&)>& load, Estimator& estimator) {
  Field field;
  size_t ladders = 0;
  size_t newcomers = 0;
  for (Participant* build : builds) {
    if (build->status.ok()) load(*build);
    if (build->status.ok()) build->status = ChooseSettings(study, *build);
    if (build->status.ok()) {
      // The ladders of all builds are numbered in one sequence, since they make one curve.
      for (Point& point : build->points) point.record.ladder += ladders;
      ladders = build->points.back().record.ladder + 1;
      field.push_back(build);
      ++newcomers;
    }
    if (newcomers == kNewcomersPerBout || (newcomers > 0 && build == builds.back())) {
      std::erase_if(field, [](const Participant* one) { return !one->racing(); });
      if (field.size() > 1) CREG_RETURN_IF_ERROR(HoldBout(study, field, estimator));
      newcomers = 0;
    }
  }
  // The next algorithm's bouts may need the memory.
  for (Participant* build : field) {
    if (builds.size() > 1 && !build->index->slow_to_load()) build->index->Unload();
  }
  return absl::OkStatus();
}

void DropBeatenBuilds(const StudyConfig& study, const Field& field) {
  for (Field builds : ByAlgorithm(field)) {
    std::erase_if(builds, [](const Participant* one) { return !one->racing(); });
    for (Participant* build : builds) {
      const auto matters = [&](const Point& point) {
        return point.review.heat ||
               (!point.record.retired && point.record.recall >= study.lowest_recall);
      };
      if (build->best || std::ranges::any_of(build->points, matters)) continue;
      // A curve below the range may yet be another's lower end, so it must have lost somewhere.
      const auto retired = [](const Point& point) { return point.record.retired; };
      if (std::ranges::none_of(build->points, retired)) continue;
      build->dropped = true;
      build->index->Unload();
      for (Point& point : build->points) point.record.retired = point.review.beaten = true;
    }
  }
}

}  // namespace creg::experiments
