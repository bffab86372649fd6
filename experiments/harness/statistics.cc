#include "experiments/harness/statistics.h"

#include <algorithm>
#include <cmath>

namespace creg::experiments {
namespace {

constexpr double kMissProbability = 0.05;

bool IsBeaten(const CurvePoint& point, const std::vector<CurvePoint>& curve) {
  return std::ranges::any_of(curve, [&](const CurvePoint& other) {
    return other.recall >= point.recall &&
           std::ranges::equal(other.qps_rounds, point.qps_rounds, std::greater());
  });
}

}  // namespace

double Quantile(std::vector<double> values, double fraction) {
  std::ranges::sort(values);
  const double rank = fraction * (values.size() - 1);
  return std::lerp(values[std::floor(rank)], values[std::ceil(rank)], rank - std::floor(rank));
}

Interval MedianInterval(std::vector<double> values) {
  std::ranges::sort(values);
  const size_t n = values.size();
  // The number of values below the true median is binomial.
  size_t skipped = 0;
  double term = std::pow(0.5, n);
  for (double tail = term;; ++skipped) {
    term *= static_cast<double>(n - skipped) / (skipped + 1);
    tail += term;
    if (2 * tail > kMissProbability) break;
  }
  return {Quantile(values, 0.5), values[skipped], values[n - 1 - skipped]};
}

std::optional<CurvePoint> AtRecall(const std::vector<CurvePoint>& curve, double recall) {
  const CurvePoint* below = nullptr;
  const CurvePoint* above = nullptr;
  for (const CurvePoint& point : curve) {
    if (IsBeaten(point, curve)) continue;
    if (point.recall >= recall) {
      if (above == nullptr || point.recall < above->recall) above = &point;
    } else if (below == nullptr || point.recall > below->recall) {
      below = &point;
    }
  }
  if (above == nullptr) return std::nullopt;
  if (below == nullptr) return *above;

  const double share = (recall - below->recall) / (above->recall - below->recall);
  const auto between = [&](double low, double high) { return low * std::pow(high / low, share); };
  const auto if_counted = [&](std::optional<double> low, std::optional<double> high) {
    return low > 0.0 && high ? std::optional(between(*low, *high)) : std::nullopt;
  };
  CurvePoint result = {recall, above->qps_rounds,
                       if_counted(below->distance_computations, above->distance_computations),
                       if_counted(below->hops, above->hops)};
  std::ranges::transform(below->qps_rounds, above->qps_rounds, result.qps_rounds.begin(), between);
  return result;
}

}  // namespace creg::experiments
