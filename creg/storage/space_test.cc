#include "creg/storage/space.h"

#include <tuple>

#include "creg/base/testing.h"
#include "creg/internal/test_data.h"
#include "creg/simd.h"

namespace creg {
namespace {

Space SpaceOf(const TestData& data, Metric metric) {
  Space space(data.dimension, metric);
  EXPECT_OK(space.Reserve(data.size()));
  for (size_t row = 0; row < data.size(); ++row) space.Append(data[row]);
  return space;
}

class EveryKernel : public testing::TestWithParam<std::tuple<SimdLevel, Metric, size_t>> {
 protected:
  void SetUp() override {
    if (!ForceSimdLevel(std::get<0>(GetParam())).ok()) GTEST_SKIP() << "not on this CPU";
    ASSERT_EQ(ActiveSimdLevel(), std::get<0>(GetParam()));
    std::iota(all_.begin(), all_.end(), 0);
  }

  const Metric metric_ = std::get<1>(GetParam());
  const TestData data_ = TestData::Uniform(70, std::get<2>(GetParam()), 7);
  const Space space_ = SpaceOf(data_, metric_);
  std::vector<Vertex> all_ = std::vector<Vertex>(70);
  std::vector<float> distances_ = std::vector<float>(70);
};

TEST_P(EveryKernel, AgreesWithFloat64) {
  QueryBuffer buffer;
  space_.Score(space_.PrepareQuery(data_[3], buffer), all_, kUnbounded, distances_.data());
  const double tolerance = 1e-6 * (metric_ == Metric::kCosine ? 1 : data_.dimension);
  for (const Vertex vertex : all_) {
    EXPECT_NEAR(distances_[vertex], TestData::Distance(metric_, data_[3], data_[vertex]),
                tolerance);
    EXPECT_EQ(distances_[vertex], space_.Between(vertex, 3));
  }
  EXPECT_EQ(distances_[3] == 0, metric_ != Metric::kInnerProduct);
}

TEST_P(EveryKernel, AbandonsOnlyDistancesBeyondTheBound) {
  const float bound = space_.Between(0, 1) * 0.9f;
  space_.Score(space_.row(0), all_, bound, distances_.data());
  for (const Vertex vertex : all_) {
    const float exact = space_.Between(0, vertex);
    EXPECT_LE(distances_[vertex], exact);
    EXPECT_TRUE(distances_[vertex] == exact || distances_[vertex] > bound);
  }
}

INSTANTIATE_TEST_SUITE_P(
    All, EveryKernel,
    testing::Combine(testing::Values(SimdLevel::kScalar, SimdLevel::kAvx2, SimdLevel::kAvx512),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct),
                     testing::Values(1, 2, 3, 30, 33, 100, 128, 129, 784, 5120)));

TEST(Space, UnderCosineAZeroVectorIsAtOneFromEverything) {
  const Space space = SpaceOf({2, {0, 0, 3, 4, 0, 0}}, Metric::kCosine);
  for (const Vertex other : {0, 1, 2}) EXPECT_EQ(space.Between(0, other), 1);
}

TEST(Space, UnderCosineTinyAndHugeVectorsKeepTheirDirection) {
  const Space space = SpaceOf({2, {1e-30f, 0, 1e15f, 0, 0, 1e-40f}}, Metric::kCosine);
  EXPECT_EQ(space.Between(0, 1), 0);
  EXPECT_EQ(space.Between(1, 2), 1);
}

TEST(Space, ReachesRowsPastFourGigabytes) {
  Space space(kMaxDimension, Metric::kL2);
  const Vertex far = 20000;  // Untouched rows take no memory.
  if (!space.Reserve(far + 1).ok()) GTEST_SKIP() << "the system refuses 5 GB of address space";
  space.rows().Resize(far);
  space.Append(std::vector<float>(kMaxDimension, 2));
  EXPECT_EQ(space.Between(0, far), 4 * kMaxDimension);
}

TEST(Rows, GrowthKeepsContentAndAlignment) {
  Rows<uint32_t> rows(16);
  for (uint32_t i = 0; i < 200000; ++i) {
    ASSERT_OK(rows.Reserve(i + 1));
    rows.Append()[5] = i;
  }
  EXPECT_EQ(reinterpret_cast<uintptr_t>(rows.data()) % kCacheLineBytes, 0);
  for (uint32_t i = 0; i < rows.size(); ++i) ASSERT_EQ(rows[i][5], i);
}

}  // namespace
}  // namespace creg
