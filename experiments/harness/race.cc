#include "experiments/harness/race.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/qualifying.h"
#include "experiments/harness/review.h"
#include "experiments/harness/round.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

// A race that stops as soon as it looks sharp stops too often on a lucky streak. From this many
// rounds on, its intervals still hold the truth about 93 times in 100: see intervals_test.py.
constexpr size_t kRoundsToTrust = 8;
constexpr size_t kFewestRounds = 3;
constexpr double kTooBusyShare = 0.2;
// However short the race, an index that loads this soon gets new processes.
constexpr double kQuickLoadSeconds = 4;

double TimeLimit(const StudyConfig& study, const Field& field) {
  size_t points = 0;
  for (const Participant* participant : field) {
    if (participant->racing()) points += participant->points.size();
  }
  const double limit = study.timing.time_limit_seconds.value_or(std::min(
      kLongestDefaultTimeLimit, study.seconds_per_point * std::max(points, kRoundsToTrust)));
  // The wish for precision must not drive a sound algorithm into its timeout.
  return std::min(limit, study.limits.job_seconds.value_or(HUGE_VAL) / 2);
}

// Whether a new process for each round leaves time to measure. An index that cannot be saved has to
// be built again.
bool StartsInTime(const Participant& participant, double seconds) {
  if (participant.built->folder.empty()) return participant.built->record.seconds <= seconds;
  const LoadedIndex& index = *participant.index;
  return !index.slow_to_load() && index.load_seconds() <= std::max(seconds, kQuickLoadSeconds);
}

// A process keeps its luck with pages and caches for life, so only new ones give new evidence.
void StartRound(const StudyConfig& study, size_t round, const Field& field) {
  for (size_t i = 0; i < field.size(); ++i) {
    Participant& participant = *field[(i + round) % field.size()];
    if (!participant.racing()) continue;
    if (!participant.index->loaded() || (round > 0 && participant.fresh_processes)) {
      participant.status = participant.index->Restart();
    }
  }
  WarmUp(study, field);
}

// Why the race ends now, in the words of the results file. Empty if it goes on.
std::string ReasonToStop(const TimingConfig& config, const TimingRecord& timing, bool settled,
                         bool out_of_time) {
  if (!config.precision) return timing.rounds == config.rounds ? "rounds" : "";
  if (timing.rounds < std::max(config.rounds, kFewestRounds)) return "";
  if (settled && timing.rounds >= kRoundsToTrust) {
    if (!timing.half_width) return "rounds";  // There is nothing to compare.
    return *timing.half_width <= *config.precision ? "precision" : "verdict";
  }
  return out_of_time || timing.rounds >= kMaxRounds ? "time_limit" : "";
}

// An interval narrows with the square root of the rounds.
double Progress(const TimingConfig& config, const TimingRecord& timing, double limit) {
  if (!config.precision) return static_cast<double>(timing.rounds) / config.rounds;
  const double sharpness = std::pow(*config.precision / timing.half_width.value_or(1), 2);
  const double rounds = static_cast<double>(timing.rounds) / kRoundsToTrust;
  return std::min(1.0, std::max(timing.seconds / limit, std::min(sharpness, rounds)));
}

}  // namespace

absl::StatusOr<TimingRecord> Race(const StudyConfig& study, const std::string& label,
                                  const Field& field, Estimator& estimator) {
  const TimingConfig& config = study.timing;
  const double limit = TimeLimit(study, field);
  const size_t planned_rounds = std::max(config.rounds, config.precision ? kRoundsToTrust : 1);
  // Starting processes may take half of a round. All indexes share that, and none gets over half.
  const double sharers = std::max<double>(2, std::ranges::count_if(field, &Participant::racing));
  const double start_seconds = limit / planned_rounds / 2 / sharers;
  for (Participant* participant : field) {
    if (!participant->racing()) continue;
    participant->fresh_processes = StartsInTime(*participant, start_seconds);
  }
  CREG_RETURN_IF_ERROR(ReviewRace(study, field, estimator).status());

  TimingRecord timing;
  timing.precision = config.precision;
  timing.turn_seconds = TurnSeconds(config, field);
  ProgressBar bar("Timing " + label);
  bar.Show(0);  // The first round may be long, and the machine should be left alone from now on.
  const Stopwatch watch;
  for (bool warned = false; timing.stopped_by.empty();) {
    const double began = watch.seconds();
    StartRound(study, timing.rounds, field);
    // Where starting processes is slow, at least half of the time goes to measuring.
    const RoundTally tally =
        TimeRound({.number = timing.rounds,
                   .turn_seconds = timing.turn_seconds,
                   .least_seconds = watch.seconds() - began,
                   .seconds_per_point = study.seconds_per_point / planned_rounds,
                   .reference = study.reference},
                  field);
    CREG_ASSIGN_OR_RETURN(const Review review, ReviewRace(study, field, estimator));
    DropBeatenBuilds(study, field);
    ++timing.rounds;
    timing.half_width = review.half_width;
    timing.seconds = watch.seconds();
    timing.turns += tally.turns;
    timing.preempted_turns += tally.preempted_turns;
    timing.too_busy = timing.preempted_turns > kTooBusyShare * timing.turns;
    if (timing.too_busy && !std::exchange(warned, true)) {
      bar.Say(absl::StrFormat(
          "Warning: the machine is too busy. Other work pre-empted %d of %d turns so far, which "
          "makes the speeds too low. Stop it, or name an idle core with --core.",
          timing.preempted_turns, timing.turns));
    }
    const bool out_of_time = 2 * timing.seconds - began > limit;  // Another round would not fit.
    timing.stopped_by = ReasonToStop(config, timing, review.settled, out_of_time);
    bar.Update(Progress(config, timing, limit));
  }
  return timing;
}

}  // namespace creg::experiments
