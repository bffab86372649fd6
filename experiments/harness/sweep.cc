#include "experiments/harness/sweep.h"

#include <algorithm>
#include <map>
#include <vector>

#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

constexpr size_t kStride = 6;
// A range that reaches up to 1 ends here, as the last few misses take most of a sweep's time.
constexpr double kNearlyExact = 0.9995;
// Rungs that only draw the curve are timed less sharply, so at high recall they keep this far from
// others.
constexpr size_t kLeastGap = 3;
constexpr double kCrowdedRecall = 0.9;
// A climb ends where this many times the effort has gained less than this much recall.
constexpr double kPlateauEffort = 8;
constexpr double kPlateauGain = 0.0005;

class Prober {
 public:
  explicit Prober(const std::function<absl::StatusOr<Probe>(size_t)>& probe) : probe_(probe) {}

  absl::StatusOr<Probe> At(size_t rung) {
    if (!known_.contains(rung)) {
      CREG_ASSIGN_OR_RETURN(const Probe result, probe_(rung));
      known_[rung] = result;
    }
    return known_[rung];
  }

  // The first rung up to `top` that reaches `goal`, or top + 1. Looks near `guess` first.
  absl::StatusOr<size_t> FirstReaching(double goal, size_t guess, size_t top) {
    size_t low = 0;         // Every rung below it falls short.
    size_t high = top + 1;  // It reaches the goal.
    for (size_t step = 1; low < high; step *= 2) {
      guess = std::clamp(guess, low, high - 1);
      CREG_ASSIGN_OR_RETURN(const Probe result, At(guess));
      (result.recall >= goal ? high : low) = guess + (result.recall < goal);
      if (low > 0 && high <= top) {
        guess = (low + high) / 2;
      } else {
        guess = low > 0 ? guess + step : guess - std::min(guess, step);
      }
    }
    return high;
  }

  size_t Guess(double goal) const {
    for (const auto& [rung, result] : known_) {
      if (result.recall >= goal) return rung - std::min(rung, kStride / 2);
    }
    return known_.rbegin()->first;
  }

 private:
  const std::function<absl::StatusOr<Probe>(size_t)>& probe_;
  std::map<size_t, Probe> known_;
};

// The highest rung worth trying.
absl::StatusOr<size_t> Climb(Prober& prober, size_t rungs, double ceiling) {
  Probe last_gain = {-1, 0};
  for (size_t rung = 0;; rung = std::min(rung + kStride, rungs - 1)) {
    CREG_ASSIGN_OR_RETURN(const Probe result, prober.At(rung));
    if (result.recall >= ceiling || rung == rungs - 1) return rung;
    // Below one half, a flat stretch is more likely the foot of the curve than its end.
    if (result.recall < 0.5 || result.recall >= last_gain.recall + kPlateauGain) last_gain = result;
    if (result.seconds_per_query > kPlateauEffort * last_gain.seconds_per_query) return rung;
  }
}

// From the top: evenly over the range, and closer towards 1, where speed falls steeply.
std::vector<double> GoalsBetween(double low, double high) {
  const int steps = high - low > 0.1 ? 6 : 2;
  std::vector<double> goals;
  for (int i = 1; i <= steps; ++i) goals.push_back(low + (high - low) * i / steps);
  for (const double goal : {0.9, 0.975, 0.995, 0.998}) {
    if (goal > low && goal < high && (steps > 2 || goal > 0.99)) goals.push_back(goal);
  }
  std::ranges::sort(goals, std::greater());  // The end of the curve is chosen first.
  return goals;
}

}  // namespace

absl::StatusOr<std::set<size_t>> Sweep(const SweepProblem& problem) {
  Prober estimates(problem.estimate);
  Prober measurements(problem.measure);
  const double ceiling = problem.highest_recall < 1 ? problem.highest_recall : kNearlyExact;
  CREG_ASSIGN_OR_RETURN(const size_t top,
                        Climb(estimates, problem.rungs, std::max(ceiling, 0.995)));
  CREG_ASSIGN_OR_RETURN(const Probe first, estimates.At(0));
  CREG_ASSIGN_OR_RETURN(const Probe last, estimates.At(top));
  const auto estimate_rung = [&](double goal) {
    return estimates.FirstReaching(std::min(goal, last.recall), estimates.Guess(goal), top);
  };

  std::set<size_t> chosen;
  // The sample may have flattered the top rung.
  const size_t limit = std::min(top + kStride, problem.rungs - 1);
  for (const double goal : kTargetRecalls) {
    CREG_ASSIGN_OR_RETURN(size_t rung, estimate_rung(goal));
    if (goal <= last.recall + 0.01) {
      CREG_ASSIGN_OR_RETURN(rung, measurements.FirstReaching(goal, rung, limit));
      if (rung > 0) chosen.insert(rung - 1);
    }
    chosen.insert(std::min(rung, limit));
  }
  if (std::ranges::count(kTargetRecalls, problem.lowest_recall) == 0) {
    // The curve should come from beyond the start of the range.
    CREG_ASSIGN_OR_RETURN(size_t rung, estimate_rung(problem.lowest_recall));
    while (rung > 0) {
      rung -= std::min(rung, kLeastGap);
      CREG_ASSIGN_OR_RETURN(const Probe result, measurements.At(rung));
      if (result.recall < problem.lowest_recall) break;
    }
    chosen.insert(rung);
  }
  // A curve that misses the range altogether is still drawn.
  const double low = last.recall < problem.lowest_recall
                         ? first.recall
                         : std::max(first.recall, problem.lowest_recall);
  for (const double goal : GoalsBetween(low, std::min(ceiling, last.recall))) {
    CREG_ASSIGN_OR_RETURN(size_t rung, estimate_rung(goal));
    rung = std::min(rung, top);
    const auto is_near = [&](size_t other) {
      return rung < other + kLeastGap && other < rung + kLeastGap;
    };
    const bool crowded = goal >= kCrowdedRecall && std::ranges::any_of(chosen, is_near);
    if (!crowded || rung > *chosen.rbegin()) chosen.insert(rung);
  }
  return chosen;
}

}  // namespace creg::experiments
