// The inner product, and queries that are unlike the stored vectors.

#include <algorithm>
#include <cmath>

#include "creg/testing/test_index.h"
#include "creg/testing/test_recall.h"

namespace creg {
namespace {

constexpr Metric kProduct = Metric::kInnerProduct;

void Scale(TestData& data, size_t row, double factor) {
  for (size_t i = 0; i < data.dimension; ++i) data.values[row * data.dimension + i] *= factor;
}

TEST(InnerProduct, CostsWhatCosineDoesOnUnitVectorsWithACommonDirection) {
  TestData base = LowRank(4200, 8, 32, 1);
  for (float& value : base.values) value += 2;
  for (size_t row = 0; row < base.size(); ++row) {
    Scale(base, row, 1 / std::sqrt(-TestData::Distance(kProduct, base[row], base[row])));
  }
  const TestData queries = SplitOff(base, 200);
  const RecallCheck check(base, queries, kProduct);
  const auto by_cosine = check(Build(base, {.metric = Metric::kCosine, .degree = 16}));
  for (const Codes codes : {Codes::kNone, Codes::kAuto}) {
    const Index index = Build(base, {.metric = kProduct, .degree = 16, .codes = codes});
    ExpectSound(index);
    EXPECT_NEAR(check(index).recall, by_cosine.recall, 0.01);
    EXPECT_LT(check(index).distances, 1.2 * by_cosine.distances);
  }
}

// The shortest vectors are then the answers, and a graph of large products leads away from them.
TEST(InnerProduct, IsLiftedWhereAllProductsAreNegative) {
  TestData base = LowRank(6200, 8, 32, 2);
  for (float& value : base.values) value = std::abs(value);
  TestData queries = SplitOff(base, 200);
  for (float& value : queries.values) value = -value;
  const RecallCheck check(base, queries, kProduct);
  const Index index = Build(base, {.metric = kProduct, .degree = 16});
  EXPECT_TRUE(index.Storage().lifted);
  EXPECT_GE(check(index).recall, 0.95);
  const Index plain = Build(base, {.metric = kProduct, .degree = 16, .geometry = Geometry::kPlain});
  EXPECT_FALSE(plain.Storage().lifted);
  EXPECT_GT(check.AtCost(index, 400), check.AtCost(plain, 400) + 0.1);
  // An exploration ranks by the product too, and not by the lifted distance.
  const Neighbor best = index.Explore(0, {.exact = true})->front();
  EXPECT_NEAR(best.distance, TestData::Distance(kProduct, base[0], base[best.id]), 1e-3);
}

// The index starts lifted, so it has to link its vectors anew once it has enough to tell.
TEST(InnerProduct, TurnsPlainWhereLengthsDifferWidely) {
  TestData base = LowRank(16200, 32, 32, 3);
  Random random(3);
  for (size_t row = 0; row < base.size(); ++row) {
    Scale(base, row, std::exp(random.Uniform() + random.Uniform() + random.Uniform()));
  }
  const TestData queries = SplitOff(base, 200);
  Index index =
      Index::Create({.dimension = 32, .metric = kProduct, .degree = 16, .extend_eps = 0}).value();
  const std::span<const float> values = base.values;
  ASSERT_OK(index.AddBlock({Vectors(values.first(32 * 1000))}));
  EXPECT_TRUE(index.Storage().lifted);
  ASSERT_OK(index.AddBlock({Vectors(values.subspan(32 * 1000))}));
  EXPECT_FALSE(index.Storage().lifted);
  ExpectSound(index);
  EXPECT_GE(RecallCheck(base, queries, kProduct)(index).recall, 0.95);
}

TEST(InnerProduct, FindsVectorsThatOutgrowTheFirstBatch) {
  for (const size_t later : {5, 600, 3000}) {
    TestData base = LowRank(3200 + later, 8, 32, 4);
    const TestData queries = SplitOff(base, 200);
    for (size_t row = 3000; row < base.size(); ++row)
      Scale(base, row, 1 + 4.0 * (row - 2999) / later);
    const TestData first = {32, {base[0].data(), base[3000].data()}};
    Index index = Build(first, {.metric = kProduct, .degree = 16, .codes = Codes::kAuto});
    for (size_t row = 3000; row < base.size(); ++row) ASSERT_OK(index.Add(row, base[row]));
    ExpectSound(index);
    EXPECT_GE(RecallCheck(base, queries, kProduct)(index).recall, 0.95) << later;
  }
}

// The queries share a direction that the stored vectors do not favour, as attention's do.
TEST(QueryFitting, SpeedsUpItsQueriesAndOutlastsRefinement) {
  TestData base = TestData::Uniform(8200, 24, 5);
  const TestData stored_kind = SplitOff(base, 200);
  TestData sample = LowRank(3300, 5, 24, 6);
  const RecallCheck real(base, SplitOff(sample, 300), kProduct);
  const RecallCheck ordinary(base, stored_kind, kProduct);
  Index index = Build(
      base, {.metric = kProduct, .degree = 16, .extend_eps = 0, .geometry = Geometry::kLifted});
  index.Refine(index.size());
  const double unfitted = real.AtCost(index, 450);
  const double ordinary_before = ordinary.AtCost(index, 1000);

  ASSERT_OK_AND_ASSIGN(const size_t made,
                       index.RefineWith({2 * sample.size(), 2, nullptr, Vectors(sample.values)}));
  EXPECT_GT(made, 0);
  ExpectSound(index);
  EXPECT_GT(real.AtCost(index, 300), unfitted);
  EXPECT_GT(ordinary.AtCost(index, 1100), ordinary_before);
  EXPECT_GE(real(index, {.recall = 0.95}).recall, 0.945);
  // Calibrating on the very queries that it was fitted to must not flatter it.
  ASSERT_OK(index.Calibrate({Vectors(sample.values)}));
  EXPECT_GE(real(index, {.recall = 0.95}).recall, 0.945);

  ASSERT_OK(index.Save(TestPath("index")));
  ASSERT_OK_AND_ASSIGN(index, Index::Load(TestPath("index")));
  index.Refine(2 * index.size());
  EXPECT_GT(real.AtCost(index, 300), unfitted);
  const std::vector<uint64_t> rows = base.RowNumbers();
  ASSERT_OK(index.RemoveBatch(std::span(rows).first(2000)));
  ExpectSound(index);
}

}  // namespace
}  // namespace creg
