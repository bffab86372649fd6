#include "experiments/harness/statistics.h"

#include <numeric>

#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

std::tuple<double, double, double> IntervalOfOneTo(size_t n) {
  std::vector<double> values(n);
  std::iota(values.rbegin(), values.rend(), 1);
  const Interval interval = MedianInterval(values);
  return {interval.low, interval.median, interval.high};
}

TEST(MedianInterval, MatchesTheSignTestsTable) {
  EXPECT_EQ(IntervalOfOneTo(1), std::tuple(1, 1, 1));
  EXPECT_EQ(IntervalOfOneTo(8), std::tuple(1, 4.5, 8));
  EXPECT_EQ(IntervalOfOneTo(9), std::tuple(2, 5, 8));
  EXPECT_EQ(IntervalOfOneTo(20), std::tuple(6, 10.5, 15));
  EXPECT_EQ(IntervalOfOneTo(100), std::tuple(40, 50.5, 61));
}

TEST(Quantile, IsLinearBetweenRanks) { EXPECT_DOUBLE_EQ(Quantile({30, 10, 20}, 0.75), 25); }

CurvePoint At(double recall, std::vector<double> qps, std::optional<double> distances = {}) {
  return {recall, std::move(qps), distances, std::nullopt};
}

TEST(AtRecall, InterpolatesEachRoundBetweenTheNeighbors) {
  const CurvePoint point =
      AtRecall({At(0.5, {9000, 9000}), At(0.98, {400, 900}, 100), At(1, {100, 100}, 400)}, 0.99)
          .value();
  EXPECT_EQ(point.recall, 0.99);
  EXPECT_THAT(point.qps_rounds, ElementsAre(DoubleNear(200, 1e-6), DoubleNear(300, 1e-6)));
  EXPECT_NEAR(point.distance_computations.value(), 200, 1e-6);
  EXPECT_FALSE(point.hops);
}

TEST(AtRecall, NeverExtrapolates) {
  const std::vector<CurvePoint> curve = {At(0.96, {500}), At(0.98, {300})};
  EXPECT_FALSE(AtRecall(curve, 0.99));
  EXPECT_EQ(AtRecall(curve, 0.95).value().recall, 0.96);
  EXPECT_THAT(AtRecall(curve, 0.95).value().qps_rounds, ElementsAre(500));
}

TEST(AtRecall, GivesAnAlgorithmItsBestSettings) {
  const std::vector<CurvePoint> curve = {At(0.98, {400}), At(0.991, {5}), At(1, {100})};
  EXPECT_THAT(AtRecall(curve, 0.99).value().qps_rounds, ElementsAre(DoubleNear(200, 1e-6)));
}

}  // namespace
}  // namespace creg::experiments
