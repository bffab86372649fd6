#ifndef EXPERIMENTS_HARNESS_ROUND_H_
#define EXPERIMENTS_HARNESS_ROUND_H_

#include <cstddef>
#include <vector>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// A round is made of laps. In a lap, each setting that a ratio rests on takes one short turn, and
// those that are compared with one another, a heat, do so back to back on the same queries. The
// machine's speed wanders at every scale of time, so many short turns cancel it where a few long
// ones cannot. Settings that only draw the curve take a turn in every eighth lap.
struct RoundOptions {
  size_t number;
  double turn_seconds;
  double least_seconds;      // More laps are run until the round has taken this long.
  double seconds_per_point;  // A setting that has used this much sits out the rest.
  std::string reference = {};
};

struct RoundTally {
  size_t turns = 0;
  size_t preempted_turns = 0;
};

// Enough for large indexes, and for two builds or versions of one program, which warm up alike.
inline constexpr double kShortTurnSeconds = 0.016;
// One call into a library from Python can cost 250 microseconds, which must be lost in its batch.
inline constexpr double kShortestBatchSeconds = 0.048;

double ShortestTurnSeconds(const Field& field);

// The study's own, or else one that suits this CPU and these indexes.
double TurnSeconds(const TimingConfig& timing, const Field& field);

// Has every process search for a moment, at the setting that its sharpest figures depend on.
void WarmUp(const StudyConfig& study, const Field& field);

// The lanes of a heat, by position, in the order of their turns. A lane that is `repeated` has a
// further turn after every third of the others, unless it has only just had one or is about to.
std::vector<size_t> OrderOfTurns(const std::vector<bool>& repeated);

// Adds one speed to the `qps_rounds` of every point that has not retired.
RoundTally TimeRound(const RoundOptions& options, const Field& field);

// Where a heat's turn lies among `all` queries: about `count` of them. Successive laps are far
// apart and soon cover the whole set evenly, so the queries' order in their file does not matter.
// `phase` is from 0 to 1, and keeps different heats on different queries.
QueryRange QueriesOfLap(size_t lap, double phase, size_t count, size_t all);

// Up to `count` queries beside the timed ones. Warming up on those themselves would leave the very
// rows in the cache that are about to be needed.
QueryRange WarmUpBeside(QueryRange timed, size_t count, size_t all);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_ROUND_H_
