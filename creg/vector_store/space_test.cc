#include "creg/vector_store/space.h"

#include <tuple>

#include "creg/base/testing.h"
#include "creg/simd.h"
#include "creg/testing/test_data.h"
#include "creg/vector_store/layout.h"
#include "creg/vector_store/locality.h"

namespace creg {
namespace {

enum class Stored { kPlain, kAdapted, kUnsignedBytes, kSignedBytes, kFloat16 };

Space SpaceOf(const TestData& data, Metric metric, Stored stored = Stored::kPlain) {
  const DataType dtype = stored == Stored::kUnsignedBytes ? DataType::kUint8
                         : stored == Stored::kSignedBytes ? DataType::kInt8
                                                          : DataType::kFloat16;
  Space space(
      data.dimension, metric, nullptr,
      stored <= Stored::kAdapted
          ? Layout()
          : InitialLayout({.metric = metric, .dtype = dtype, .geometry = Geometry::kPlain}));
  EXPECT_OK(space.Reserve(data.size()));
  for (size_t row = 0; row < data.size(); ++row) space.Append(data[row]);
  if (stored != Stored::kPlain) {
    EXPECT_OK(FitLayout(space));
  }
  return space;
}

TestData DataFor(Stored stored, size_t dimension) {
  TestData data = TestData::Uniform(70, dimension, 7);
  if (stored == Stored::kPlain || stored == Stored::kAdapted) return data;
  for (float& value : data.values) {
    value = std::floor(value * 128) + (stored == Stored::kUnsignedBytes ? 128.0f : 0.0f);
  }
  return data;
}

class EveryKernel : public testing::TestWithParam<std::tuple<SimdLevel, Metric, size_t, Stored>> {
 protected:
  void SetUp() override {
    if (!ForceSimdLevel(std::get<0>(GetParam())).ok()) GTEST_SKIP() << "not on this CPU";
    ASSERT_EQ(ActiveSimdLevel(), std::get<0>(GetParam()));
    std::iota(all_.begin(), all_.end(), 0);
  }

  void ExpectFloat64Distances(std::span<const float> query) {
    space_.Score(space_.PrepareQuery(query, buffer_), {all_}, distances_.data());
    const double largest = std::ranges::max(data_.values);
    const double tolerance =
        2e-6 * (metric_ == Metric::kCosine ? 1 : data_.dimension * largest * largest);
    for (const Vertex vertex : all_) {
      EXPECT_NEAR(distances_[vertex], TestData::Distance(metric_, query, data_[vertex]), tolerance);
    }
  }

  const Metric metric_ = std::get<1>(GetParam());
  const Stored stored_ = std::get<3>(GetParam());
  const TestData data_ = DataFor(stored_, std::get<2>(GetParam()));
  const Space space_ = SpaceOf(data_, metric_, stored_);
  std::vector<Vertex> all_ = std::vector<Vertex>(70);
  std::vector<float> distances_ = std::vector<float>(70);
  QueryBuffer buffer_;
};

// On a sphere of radius 5, these are lifted by 4, by 3, and the last, which is too long, by 0.
TEST(Lift, GivesTheDistancesOfAHandWorkedCase) {
  Space space = SpaceOf({2, {3, 0, 0, 4, 6, 0}}, Metric::kInnerProduct, Stored::kPlain);
  ASSERT_OK(space.SetLift(5));
  EXPECT_EQ(space.Between(0, 1), 9 + 16 + 1);
  EXPECT_EQ(space.Between(2, 0), 9 + 0 + 16);
  QueryBuffer buffer;
  std::vector<float> products = {-18, 0, -36};
  space.LiftProducts(space.QueryOf(2, buffer), std::vector<Vertex>{0, 1, 2}, products.data());
  EXPECT_THAT(products, testing::ElementsAre(25, 36 + 16 + 9, 0));
  EXPECT_EQ(space.Distance(*space.FetchQueryOf(2, buffer), 0), -18);
}

TEST_P(EveryKernel, AgreesWithFloat64) {
  ExpectFloat64Distances(data_[3]);
  for (const Vertex vertex : all_) {
    // Only a division by the two lengths rounds differently in the two directions.
    const bool divides = metric_ == Metric::kCosine && stored_ > Stored::kAdapted;
    EXPECT_NEAR(distances_[vertex], space_.Between(vertex, 3), divides ? 1e-6 : 0);
  }
  EXPECT_TRUE(metric_ == Metric::kInnerProduct || stored_ > Stored::kAdapted || distances_[3] == 0);

  std::vector<float> no_bytes(data_[3].begin(), data_[3].end());
  no_bytes[0] += 0.25f;
  ExpectFloat64Distances(no_bytes);
}

TEST_P(EveryKernel, AbandonsOnlyDistancesBeyondTheBound) {
  // A hair above a true distance, where the upper halves alone would often be wrong.
  for (Vertex edge = 1; edge < 8; ++edge) {
    const float bound = std::nextafter(space_.Between(0, edge), kUnbounded);
    space_.Score(space_.QueryOf(0, buffer_), {all_, bound, all_}, distances_.data());
    for (const Vertex vertex : all_) {
      const float exact = space_.Between(0, vertex);
      EXPECT_LE(distances_[vertex], exact);
      EXPECT_TRUE(distances_[vertex] == exact || distances_[vertex] >= bound);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    All, EveryKernel,
    testing::Combine(testing::ValuesIn(kSimdLevels),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct),
                     testing::Values(1, 2, 3, 30, 33, 100, 128, 129, 784, 5120),
                     testing::Values(Stored::kPlain, Stored::kAdapted, Stored::kUnsignedBytes,
                                     Stored::kSignedBytes, Stored::kFloat16)));

TEST(LocalityOrder, KeepsClustersTogetherOnAnyNumberOfThreads) {
  const Space space = SpaceOf(TestData::Clustered(4000, 8, 20, 0.01f, 1), Metric::kL2);
  ThreadTeam one(1);
  ThreadTeam three(3);
  const std::vector<Vertex> order = LocalityOrder(space, 0, one);
  EXPECT_EQ(order, LocalityOrder(space, 0, three));
  size_t jumps = 0;
  for (size_t i = 1; i < order.size(); ++i) jumps += space.Between(order[i - 1], order[i]) > 0.01f;
  EXPECT_LT(jumps, 200);  // In the given order, 19 steps in 20 change the cluster.

  std::vector<Vertex> passes = order;
  EXPECT_THAT(ArrangeCoarseToFine(passes), testing::ElementsAre(63, 500, 4000));
  std::ranges::sort(passes);
  for (Vertex vertex = 0; vertex < space.size(); ++vertex) ASSERT_EQ(passes[vertex], vertex);
}

TEST(Space, UnderCosineAZeroVectorIsAtOneFromEverything) {
  const Space space = SpaceOf({2, {0, 0, 3, 4, 0, 0}}, Metric::kCosine);
  for (const Vertex other : {0, 1, 2}) EXPECT_EQ(space.Between(0, other), 1);
}

TEST(Space, UnderCosineTinyAndHugeVectorsKeepTheirDirection) {
  const Space space = SpaceOf({2, {1e-30f, 0, 1e15f, 0, 0, 1e-40f}}, Metric::kCosine);
  EXPECT_EQ(space.Between(0, 1), 0);
  EXPECT_EQ(space.Between(1, 2), 1);
}

TEST(VectorStore, ReachRowsPastFourGigabytes) {
  VectorStore store({kMaxDimension, Encoding::kFloat});
  const Vertex far = 20000;  // Untouched rows take no memory.
  if (!store.rows().Reserve(far + 1).ok()) GTEST_SKIP() << "the system refuses 5 GB of addresses";
  store.Write(far, std::vector<float>(kMaxDimension, 2).data());
  QueryBuffer zeros;
  float distance = 0;
  store.SquaredL2(zeros.values.For(kMaxDimension), store.table(), {{&far, 1}}, &distance);
  EXPECT_EQ(distance, 4 * kMaxDimension);
}

}  // namespace
}  // namespace creg
