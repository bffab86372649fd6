#include "experiments/harness/round.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"
#include "experiments/system/machine.h"

namespace creg::experiments {
namespace {

// More laps cannot average away a process's luck. So a round times a setting only for about this
// long, and the race has more rounds.
constexpr double kRoundSecondsPerSetting = 0.128;
constexpr size_t kLapsOfShortTurns = 8;
constexpr size_t kMostLaps = 128;
constexpr double kLongestWarmUpSeconds = 0.1;
// These five are multiples of a turn's length, chosen with experiments/benchmarks/honesty.py.
constexpr double kShortestTurn = 0.25;
constexpr double kLongestBatch = 3;
// A setting that would take over twice this runs only some of its heat's queries.
constexpr double kLongestTurn = 4;
// The warm-up refills the caches, which the turns of others have emptied. Programs differ in how
// long that takes, so a short one is unfair: after 4 ms, hnswlib was still 7% slow and crEG 1%.
constexpr double kWarmUpShare = 1;
// A process that has just had a turn only needs to change its setting.
constexpr double kWarmUpShareIfWarm = 0.125;
// Enough to empty the caches, so that a further turn starts as cold as any.
constexpr size_t kTurnsBetweenRepeats = 3;

// One setting within one round.
struct Lane {
  Participant* participant;
  Point* point;
  std::vector<Turn> turns = {};
  double seconds = 0;     // Without its further turns.
  bool had_turn = false;  // In this lap.

  size_t all_queries() const { return participant->index->workload().queries.count; }
  size_t QueriesIn(double span) const {
    return std::clamp<double>(std::ceil(span / point->seconds_per_query), 1, all_queries());
  }
};

struct Heat {
  std::vector<Lane> lanes;
  size_t laps_per_turn = 1;
  size_t queries = 0;
  double phase = 0;
  std::vector<size_t> order = {};
};

// An even number, since every second lap turns the order round.
size_t LeastLaps(const RoundOptions& options) {
  const double pairs = kRoundSecondsPerSetting / options.turn_seconds / 2;
  return 2 * std::clamp<size_t>(std::llround(std::min(pairs, 1e6)), 1, kLapsOfShortTurns / 2);
}

// A turn's worth for the heat's middle lane, unless that is too little for a faster one.
size_t QueriesPerTurn(const Heat& heat, double turn_seconds) {
  std::vector<size_t> counts;
  size_t least = 1;
  for (const Lane& lane : heat.lanes) {
    counts.push_back(lane.QueriesIn(turn_seconds));
    least = std::max(least, lane.QueriesIn(kShortestTurn * turn_seconds));
    if (!lane.point->timed_by_batch) continue;
    const double batch =
        std::clamp(kShortestBatchSeconds, turn_seconds, kLongestBatch * turn_seconds);
    least = std::max(least, lane.QueriesIn(batch));
  }
  std::ranges::sort(counts);
  return std::max(least, counts[(counts.size() - 1) / 2]);
}

// The reference's noise is in every ratio, and a short turn suffers most from a moment's stall. So
// a reference that is much faster than the rest of its heat takes further turns, which cost little.
std::vector<bool> RepeatedLanes(const RoundOptions& options, const Heat& heat) {
  std::vector<bool> repeated;
  for (const Lane& lane : heat.lanes) {
    const size_t queries = std::min(heat.queries, lane.all_queries());
    repeated.push_back(lane.participant->entry.algorithm.name == options.reference &&
                       queries * lane.point->seconds_per_query < options.turn_seconds / 2);
  }
  return repeated;
}

std::vector<Heat> FormHeats(const RoundOptions& options, const Field& field) {
  std::map<std::pair<size_t, size_t>, Heat> shared;  // By heat and by the size of the query set.
  std::vector<Heat> curves;  // The other settings, each alone. One warm-up serves a whole curve.
  for (size_t i = 0; i < field.size(); ++i) {
    // The order changes from round to round, so that nobody always follows the same rival.
    Participant& participant = *field[(i + options.number) % field.size()];
    if (!participant.racing()) continue;
    for (Point& point : participant.points) {
      const Lane lane = {&participant, &point};
      if (point.review.heat) {
        shared[{*point.review.heat, lane.all_queries()}].lanes.push_back(lane);
      } else if (!point.record.retired) {
        curves.push_back({{lane}, LeastLaps(options)});
      }
    }
  }
  if (options.number % 2 == 1) std::ranges::reverse(curves);
  std::vector<Heat> heats;
  for (auto& [key, heat] : shared) heats.push_back(std::move(heat));
  heats.insert(heats.end(), curves.begin(), curves.end());
  for (size_t i = 0; i < heats.size(); ++i) {
    Heat& heat = heats[i];
    heat.phase = std::fmod(i * std::numbers::sqrt2, 1);
    // A setting that decides no ratio gets an eighth of the time of one that does.
    const double share =
        heat.laps_per_turn == 1 ? 1 : static_cast<double>(heat.laps_per_turn) / kLapsOfShortTurns;
    heat.queries = QueriesPerTurn(heat, share * options.turn_seconds);
    heat.order = OrderOfTurns(RepeatedLanes(options, heat));
  }
  return heats;
}

absl::Status RunLane(const RoundOptions& options, size_t lap, QueryRange queries, bool warm,
                     Lane& lane) {
  // A heat's turn has up to twice the queries that it asked for.
  const size_t most = lane.QueriesIn(kLongestTurn * options.turn_seconds);
  if (queries.count > 2 * most) {
    queries = {queries.first + lap * most % (queries.count - most + 1), most};
  }
  const double warm_up_seconds = std::min(
      kLongestWarmUpSeconds, (warm ? kWarmUpShareIfWarm : kWarmUpShare) * options.turn_seconds);
  const QueryRange warm_up =
      WarmUpBeside(queries, lane.QueriesIn(warm_up_seconds), lane.all_queries());
  CREG_ASSIGN_OR_RETURN(Turn turn,
                        lane.participant->index->TakeTurn(*lane.point, warm_up, queries));
  if (!std::exchange(lane.had_turn, true)) lane.seconds += turn.seconds;
  lane.turns.push_back(std::move(turn));
  return absl::OkStatus();
}

// False if no setting has time left. `last` is whoever had the turn before.
bool RunLap(const RoundOptions& options, size_t lap, std::vector<Heat>& heats,
            const Participant*& last) {
  const bool backwards = lap % 2 == 1;
  bool time_left = false;
  for (size_t i = 0; i < heats.size(); ++i) {
    const size_t position = backwards ? heats.size() - 1 - i : i;
    Heat& heat = heats[position];
    const size_t own_lap = (options.number * kMostLaps + lap) / heat.laps_per_turn;
    const QueryRange queries =
        QueriesOfLap(own_lap, heat.phase, heat.queries, heat.lanes[0].all_queries());
    // Whoever ends one heat begins the next, which saves a warm-up; each lap turns the order round.
    const bool reversed = (lap + position) % 2 == 1;
    for (Lane& lane : heat.lanes) lane.had_turn = false;
    for (size_t j = 0; j < heat.order.size(); ++j) {
      Lane& lane = heat.lanes[heat.order[reversed ? heat.order.size() - 1 - j : j]];
      absl::Status& status = lane.participant->status;
      if (!status.ok() || (!lane.had_turn && lane.seconds >= options.seconds_per_point)) continue;
      time_left = true;
      if (lap % heat.laps_per_turn != 0) continue;
      const bool warm = std::exchange(last, lane.participant) == lane.participant;
      status = RunLane(options, own_lap, queries, warm, lane);
    }
  }
  return time_left;
}

void RecordSpeed(Lane& lane, bool keep_preempted) {
  if (!keep_preempted && !std::ranges::all_of(lane.turns, &Turn::preempted)) {
    std::erase_if(lane.turns, [](const Turn& turn) { return turn.preempted; });
  }
  Point& point = *lane.point;
  double queries = 0;
  double seconds = 0;
  for (const Turn& turn : lane.turns) {
    queries += turn.queries;
    seconds += turn.seconds;
    point.latencies_us.insert(point.latencies_us.end(), turn.latencies_us.begin(),
                              turn.latencies_us.end());
  }
  point.record.qps_rounds.push_back(queries / seconds);
}

}  // namespace

// A batch call takes a long turn anyway. Planning for that gives a race shorter rounds, and more.
double ShortestTurnSeconds(const Field& field) {
  const bool by_batch = std::ranges::any_of(field, [](const Participant* participant) {
    return participant->racing() &&
           std::ranges::any_of(participant->points, &Point::timed_by_batch);
  });
  return by_batch ? kShortestBatchSeconds : kShortTurnSeconds;
}

// An index that fits the last-level cache is at its true speed only once the warm-up has brought it
// all back, so its turns grow with that cache. The figures come from
// experiments/benchmarks/honesty.py, which compares turns with long passes.
double TurnSeconds(const TimingConfig& timing, const Field& field) {
  constexpr double kSecondsPerByte = 2e-3 / (1 << 20);
  const double cache_bytes = ThisCpu().cache_bytes;
  const bool fits = std::ranges::any_of(field, [&](const Participant* participant) {
    if (!participant->racing()) return false;
    const Dataset& data = participant->index->workload().dataset;
    const uint64_t as_codes = data.base_count * data.dimension;  // If it leaves no file to tell.
    return participant->built->record.file_bytes.value_or(as_codes) < 1.5 * cache_bytes;
  });
  const double to_refill = fits && !timing.gate_threshold
                               ? std::min(cache_bytes * kSecondsPerByte, 3 * kShortTurnSeconds)
                               : 0;
  return timing.turn_seconds.value_or(std::max(ShortestTurnSeconds(field), to_refill));
}

void WarmUp(const StudyConfig& study, const Field& field) {
  const double seconds = std::min(study.timing.warm_up_seconds, study.seconds_per_point);
  for (Participant* participant : field) {
    if (!participant->racing()) continue;
    const Point& point = *std::ranges::max_element(
        participant->points, {}, [](const Point& one) { return one.review.heat; });
    participant->status = participant->index->WarmUp(point, seconds);
  }
}

QueryRange QueriesOfLap(size_t lap, double phase, size_t count, size_t all) {
  const size_t parts = std::max<size_t>(1, all / count);
  const auto part = static_cast<size_t>(std::fmod(lap * std::numbers::phi + phase, 1) * parts);
  const size_t first = part * all / parts;
  return {first, (part + 1) * all / parts - first};
}

QueryRange WarmUpBeside(QueryRange timed, size_t count, size_t all) {
  const size_t end = timed.first + timed.count;
  const size_t before = std::min(count, timed.first);
  const size_t after = std::min(count, all - end);
  if (before + after == 0) return {all - count, count};  // The turn takes every query.
  return before >= after ? QueryRange{timed.first - before, before} : QueryRange{end, after};
}

std::vector<size_t> OrderOfTurns(const std::vector<bool>& repeated) {
  std::vector<size_t> order;
  size_t others = 0;  // Since a repeated lane last had a turn.
  for (size_t lane = 0; lane < repeated.size(); ++lane) {
    order.push_back(lane);
    others = repeated[lane] ? 0 : others + 1;
    const auto next = repeated.begin() + lane + 1;
    const auto own_turn = std::find(next, repeated.end(), true);
    const bool soon =
        own_turn != repeated.end() && std::cmp_less(own_turn - next, kTurnsBetweenRepeats);
    if (others < kTurnsBetweenRepeats || soon) continue;
    others = 0;
    for (size_t one = 0; one < repeated.size(); ++one) {
      if (repeated[one]) order.push_back(one);
    }
  }
  return order;
}

RoundTally TimeRound(const RoundOptions& options, const Field& field) {
  std::vector<Heat> heats = FormHeats(options, field);
  const Stopwatch watch;
  const Participant* last = nullptr;
  for (size_t lap = 0; lap < kMostLaps && RunLap(options, lap, heats, last);) {
    const bool whole = ++lap % LeastLaps(options) == 0;
    if (whole && watch.seconds() >= options.least_seconds) break;
  }

  RoundTally tally;
  for (const Heat& heat : heats) {
    for (const Lane& lane : heat.lanes) {
      tally.turns += lane.turns.size();
      tally.preempted_turns += std::ranges::count(lane.turns, true, &Turn::preempted);
    }
  }
  // Where most turns were pre-empted, only the briefest would have clean ones left, and would gain
  // by that. All are then kept, which treats everyone alike.
  const bool keep_preempted = 2 * tally.preempted_turns > tally.turns;
  for (Heat& heat : heats) {
    for (Lane& lane : heat.lanes) {
      if (lane.participant->status.ok()) RecordSpeed(lane, keep_preempted);
    }
  }
  return tally;
}

}  // namespace creg::experiments
