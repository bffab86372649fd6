#include "creg/index/effort.h"

#include <algorithm>
#include <cmath>

#include "creg/search/scan.h"
#include "creg/tuning/calibrator.h"

namespace creg {
namespace {

// Without a calibration, a traversal is taken to need this many hops, and one more for every two
// vertices within its radius.
constexpr double kHopsToArrive = 25;

// From here on, eps alone reaches past a typical vector, so a cap would save little. Below it, the
// capped range only falls with the radius, as the frontier needs.
constexpr float kUncappedEps = 1;

// A request for fewer than ten results may be run as a search for ten. By default it always is,
// since a smaller radius is too poor a guide for every stored vector to find itself. With a named
// recall, the search for ten must find the nearest often enough and be the cheaper. It is cheaper
// where the probes were too few to measure one result sharply.
size_t ResultsToSearchFor(const Calibration& calibration, const IndexOptions& settings,
                          const SearchOptions& options) {
  constexpr size_t kTen = StoppingRule::kFullFloor;
  if (options.k >= kTen || !LeavesEffortToIndex(settings, options)) return options.k;
  if (!options.recall) return kTen;
  const auto cost_of = [&](size_t k) { return calibration.ForRecall(*options.recall, k, 0).cost; };
  return calibration.nearest_is_easier != 0 && cost_of(kTen) < cost_of(options.k) ? kTen
                                                                                  : options.k;
}

}  // namespace

TraversalPlan PlanTraversal(const Generation& generation, const IndexOptions& settings,
                            const SearchOptions& options, const Query& query, double share) {
  const Published<Calibration>::Pin calibration(generation.calibration);
  const Metric metric = settings.metric;
  const size_t k = ResultsToSearchFor(*calibration, settings, options);
  // The k nearest that a filter admits are among about so many of the nearest of all.
  const size_t depth =
      share == 1 ? k : static_cast<size_t>(std::min<double>(kMaxSize, std::ceil(k / share)));

  const double guessed_cost = settings.degree * (kHopsToArrive + depth / 2.0);
  TraversalPlan traversal = {};
  if (LeavesEffortToIndex(settings, options)) {
    const size_t changes = generation.changes_since_calibration.load(std::memory_order_relaxed);
    Effort effort = options.recall
                        ? calibration->ForRecall(*options.recall, depth, changes)
                        : calibration->ByDefault(share == 1 ? options.k : depth, changes);
    // Only admitted vertices take places in the beam.
    effort.width = static_cast<size_t>(std::ceil(share * static_cast<double>(effort.width)));
    traversal = {effort.RuleFor(k, calibration->scale.ForCalibratedEps(metric, query)),
                 effort.cost};
    if (effort.cost == 0)
      traversal.cost = std::max(guessed_cost, kScannedRowCost * kMinSizeToCalibrate);
  } else {
    const float eps = std::min(options.eps, kUnlimitedEps);
    traversal.rule = settings.paper_range
                         ? StoppingRule{k, eps}
                         : Effort{eps}.RuleFor(k, calibration->scale.ForNamedEps(metric, query));
    if (options.filter != nullptr) {
      traversal.cost = calibration->probes > 0 ? calibration->CostOfEps(eps, depth) : guessed_cost;
    }
  }
  if (traversal.rule.eps >= kUncappedEps) traversal.rule.scale.least_cap = RangeScale::kUncapped;
  return traversal;
}

TraversalPlan PlanPage(const Generation& generation, const IndexOptions& settings,
                       const SearchOptions& options, const Query& query, double share) {
  TraversalPlan plan = PlanTraversal(generation, settings, options, query, share);
  if (LeavesEffortToIndex(settings, options) && plan.rule.width > options.k) {
    const Published<Calibration>::Pin calibration(generation.calibration);
    const Effort range = calibration->ForRecall(
        options.recall.value_or(Calibration::kDefaultRecall), options.k, 0, Calibration::kRange);
    if (calibration->probes > 0) plan.rule.eps = std::max(plan.rule.eps, range.eps);
  }
  plan.rule.k = options.k;
  plan.rule.eps = std::max(plan.rule.eps, 0.0f);
  plan.rule.scale.least_cap = RangeScale::kUncapped;
  return plan;
}

}  // namespace creg
