#include "experiments/data/truth/ground_truth.h"

#include <algorithm>
#include <thread>

#include "creg/base/testing.h"
#include "experiments/data/test_files.h"
#include "experiments/data/truth/exact_distance.h"

namespace creg::experiments {
namespace {

constexpr Metric kMetrics[] = {Metric::kL2, Metric::kCosine, Metric::kInnerProduct};

std::vector<uint32_t> Search(const Rows& base, const Rows& queries, Metric metric, size_t k,
                             const ProgressCallback& progress = {}) {
  const std::vector<float> base_values = Flat<float>(base);
  const std::vector<float> query_values = Flat<float>(queries);
  return ExactNeighbors({.base = {base_values.data(), base.size(), base[0].size()},
                         .queries = {query_values.data(), queries.size(), base[0].size()},
                         .metric = metric,
                         .k = k,
                         .threads = 2},
                        progress);
}

void ExpectExact(const Rows& base, const Rows& queries, size_t k) {
  for (const Metric metric : kMetrics) {
    EXPECT_EQ(Search(base, queries, metric, k),
              Flat<uint32_t>(ReferenceNeighbors(base, queries, metric, k)))
        << MetricName(metric) << ", dimension " << base[0].size() << ", k " << k;
  }
}

TEST(ExactDistance, AgreesWithLongDouble) {
  for (const size_t dimension : {1, 2, 3, 30, 33, 100, 5120}) {
    const Rows rows = RandomRows(2, dimension, dimension);
    const std::vector<float> values = Flat<float>(rows);
    for (const Metric metric : kMetrics) {
      EXPECT_NEAR(ExactDistance(metric, values.data(), &values[dimension], dimension),
                  ReferenceDistance(metric, rows[0], rows[1]), 1e-11);
    }
  }
}

TEST(ExactDistance, CosineOfZeroIsOneAndOfItselfZero) {
  const std::vector<float> zero(33);
  EXPECT_EQ(ExactDistance(Metric::kCosine, zero.data(), zero.data(), 33), 1);
  for (const auto& row : RandomRows(100, 33, 1)) {
    const std::vector<float> vector = Flat<float>({row});
    EXPECT_EQ(ExactDistance(Metric::kCosine, vector.data(), zero.data(), 33), 1);
    EXPECT_EQ(ExactDistance(Metric::kCosine, vector.data(), vector.data(), 33), 0);
  }
}

TEST(GroundTruth, IsExactOnEveryInstructionSet) {
  for (const SimdLevel level : kSimdLevels) {
    if (!ForceSimdLevel(level).ok()) continue;
    SCOPED_TRACE(SimdLevelName(level));
    ExpectExact(RandomRows(1001, 33, 1), RandomRows(70, 33, 2), 10);
  }
}

TEST(GroundTruth, IsExactInAnyShape) {
  for (const size_t dimension : {1, 2, 3, 30, 100, 5120}) {
    ExpectExact(RandomRows(150, dimension, 1), RandomRows(5, dimension, 2), 7);
  }
  ExpectExact(RandomRows(1, 4, 1), RandomRows(1, 4, 2), 1);
  ExpectExact(RandomRows(101, 4, 1), RandomRows(3, 4, 2), 101);
  ExpectExact(RandomRows(3000, 4, 1), RandomRows(3, 4, 2), 1000);
  ExpectExact(RandomRows(50, 4, 1), RandomRows(2100, 4, 2), 1);
}

TEST(GroundTruth, IsExactAtAnyMagnitude) {
  for (const double scale : {1e-40, 1e-22, 1e15}) {
    ExpectExact(RandomRows(300, 16, 1, scale), RandomRows(10, 16, 2, scale), 5);
  }
}

// No centre is near both clusters, so a float32 product cannot order either.
TEST(GroundTruth, IsExactInTightClustersFarApart) {
  Rows base = RandomRows(500, 24, 1, 1, 1e4);
  for (const auto& row : RandomRows(500, 24, 2, 1, -1e4)) base.push_back(row);
  ExpectExact(base, RandomRows(40, 24, 3, 1, 1e4), 10);
}

TEST(GroundTruth, BreaksTiesById) {
  Rows values = RandomRows(20, 8, 1);
  values[0].assign(8, 0);
  Rows base;
  for (size_t i = 0; i < 2000; ++i) base.push_back(values[i * 7 % 20]);
  ExpectExact(base, values, 150);
  ExpectExact(Rows(5000, values[1]), {values[1], values[2]}, 10);
}

TEST(GroundTruth, ReportsProgressFromTheCallingThread) {
  std::vector<double> fractions;
  Search(RandomRows(2000, 4, 1), RandomRows(100, 4, 2), Metric::kL2, 1,
         [&, caller = std::this_thread::get_id()](double fraction) {
           EXPECT_EQ(std::this_thread::get_id(), caller);
           fractions.push_back(fraction);
         });
  EXPECT_TRUE(std::is_sorted(fractions.begin(), fractions.end()));
  EXPECT_EQ(fractions.back(), 1);
}

}  // namespace
}  // namespace creg::experiments
