// Search on codes, with the data that is hard for them.

#include <tuple>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

enum class Hardship { kOutliers, kUnevenScales, kFarFromZero, kTightClusters, kSparse };

TestData MakeHard(Hardship hardship, size_t count) {
  constexpr size_t kDimension = 24;
  const bool tight = hardship == Hardship::kTightClusters;
  TestData data = TestData::Clustered(count, kDimension, 4, tight ? 0.01f : 1, 1);
  Random random(2);
  for (size_t i = 0; i < data.values.size(); ++i) {
    float& value = data.values[i];
    if (hardship == Hardship::kOutliers && random.Below(2000) == 0) value *= 1000;
    if (hardship == Hardship::kUnevenScales) value *= std::pow(0.7f, i % kDimension) * 100;
    if (hardship == Hardship::kFarFromZero) value -= 20;
    if (hardship == Hardship::kSparse && random.Below(2) == 0) value = 0;
  }
  return data;
}

uint32_t BitsOf(const Index& index) { return index.Storage().code_bits; }

// Takes the last rows of `data` as queries, and compares distances, since ids may tie.
double RecallOfCodes(TestData data, Metric metric, Codes codes = Codes::kAuto) {
  constexpr size_t kQueries = 100;
  const TestData all = data;
  data.values.resize(data.values.size() - kQueries * data.dimension);
  const Index index = Build(data, {.metric = metric, .degree = 16, .codes = codes});
  EXPECT_EQ(BitsOf(index), codes == Codes::kBits4 ? 4 : 8);
  ExpectSound(index);
  // Under the inner product, outliers are hard for the graph itself.
  const float eps = metric == Metric::kInnerProduct ? 3 : 0.8f;
  size_t hits = 0;
  for (size_t row = data.size(); row < all.size(); ++row) {
    const auto truth = [&](uint64_t id) { return TestData::Distance(metric, all[row], data[id]); };
    const double tenth = truth(data.Nearest(metric, all[row], 10).back());
    const double rounding = metric == Metric::kCosine ? 3e-7 : 1e-6 * std::abs(tenth);
    const std::vector<Neighbor> found = *index.Search(all[row], {.k = 10, .eps = eps});
    EXPECT_TRUE(std::ranges::is_sorted(found, {}, &Neighbor::distance));
    for (const Neighbor& one : found) {
      EXPECT_NEAR(one.distance, truth(one.id), 10 * rounding + 1e-5 * std::abs(one.distance));
      hits += truth(one.id) <= tenth + rounding;
    }
  }
  return hits / (10.0 * kQueries);
}

class HardData : public testing::TestWithParam<std::tuple<Hardship, Metric>> {};

TEST_P(HardData, KeepsRecall999WithinReach) {
  EXPECT_GE(RecallOfCodes(MakeHard(std::get<0>(GetParam()), 1100), std::get<1>(GetParam())), 0.999);
}

INSTANTIATE_TEST_SUITE_P(
    Codes, HardData,
    testing::Combine(testing::Values(Hardship::kOutliers, Hardship::kUnevenScales,
                                     Hardship::kFarFromZero, Hardship::kTightClusters,
                                     Hardship::kSparse),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct)));

TEST(Codes, OfLongVectorsKeepRecall999WithinReach) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kInnerProduct}) {
    EXPECT_GE(RecallOfCodes(TestData::Uniform(500, 256, 3), metric, Codes::kBits4), 0.999);
  }
  EXPECT_GE(RecallOfCodes(TestData::Clustered(500, 256, 5, 0.1f, 3), Metric::kL2), 0.999);
}

TEST(Codes, HaveTheBitsThatTheCallerNames) {
  const TestData data = TestData::Uniform(300, 256, 3);
  EXPECT_EQ(BitsOf(Build(data, {.degree = 8, .codes = Codes::kBits8})), 8);
  const TestData short_vectors = TestData::Uniform(300, 8, 3);
  const Index index = Build(short_vectors, {.degree = 8, .codes = Codes::kBits4});
  EXPECT_EQ(BitsOf(index), 4);
  EXPECT_EQ(IdsOf(index.Search(short_vectors[0], {.eps = 1})),
            short_vectors.Nearest(Metric::kL2, short_vectors[0], 10));
}

TEST(Codes, BytesReplaceTheFloatsUntilAValueIsNoByte) {
  TestData data = TestData::Uniform(600, 64, 4);
  for (float& value : data.values) value = std::floor(50 * value + 50);
  Index index = Build(data, {.degree = 8, .codes = Codes::kAuto});
  const Index floats = Build(data, {.degree = 8});
  EXPECT_EQ(index.Storage().stored_as, "uint8");
  EXPECT_EQ(floats.Storage().total_bytes - index.Storage().total_bytes, 3 * data.values.size());

  for (const auto& [value, encoding] : {std::pair(-3.0f, "int8"), {0.5f, "float32"}}) {
    const std::vector<float> vector(64, value);
    ASSERT_OK(index.Add(data.size(), vector));
    data.values.insert(data.values.end(), vector.begin(), vector.end());
    EXPECT_EQ(index.Storage().stored_as, encoding);
    ExpectSound(index);
    for (const size_t row : {size_t{0}, data.size() - 1}) {
      EXPECT_EQ(IdsOf(index.Search(data[row], {.k = 3, .eps = 2})),
                data.Nearest(Metric::kL2, data[row], 3));
    }
  }
  EXPECT_EQ(BitsOf(index), 8);
}

TEST(Codes, FollowVectorsThatComeOneByOneAndSurviveAFile) {
  TestData data = TestData::Uniform(700, 130, 5);
  std::fill_n(data.values.begin(), 130, 0.0f);
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    const IndexOptions options = {
        .dimension = 130, .metric = metric, .degree = 8, .codes = Codes::kAuto};
    ASSERT_OK_AND_ASSIGN(Index straight, Index::Create(options));
    ASSERT_OK_AND_ASSIGN(Index reloaded, Index::Create(options));
    for (size_t row = 0; row < data.size(); ++row) {
      ASSERT_OK(straight.Add(row, data[row]));
      ASSERT_OK(reloaded.Add(row, data[row]));
      if (row % 150 != 0) continue;
      ASSERT_OK(reloaded.Save(TestPath("index")));
      ASSERT_OK_AND_ASSIGN(reloaded, Index::Load(TestPath("index")));
    }
    EXPECT_EQ(BitsOf(straight), 8);
    EXPECT_TRUE(BytesOf(straight) == BytesOf(reloaded));
    ExpectSound(straight);
    EXPECT_EQ(IdsOf(straight.Search(data[9], {.k = 5, .eps = 1})),
              data.Nearest(metric, data[9], 5));
    EXPECT_EQ(straight.Search(data[0], {.k = 1, .eps = 1})->front().distance,
              metric == Metric::kCosine);
  }
}

}  // namespace
}  // namespace creg
