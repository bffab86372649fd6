// Asking for a recall, the default effort, and the stopping rule.

#include <cmath>
#include <memory>

#include "creg/testing/test_index.h"
#include "creg/testing/test_recall.h"

namespace creg {
namespace {

const IndexOptions kQuick = {.degree = 16, .extend_eps = 0};

class Calibrated : public testing::Test {
 protected:
  struct Shared {
    TestData base = LowRank(11000, 10, 16, 1);
    TestData queries = SplitOff(base, 1000);
    RecallCheck check{base, queries, Metric::kL2, 100};
    Index index = Build(base, kQuick);
  };
  static const Shared& shared() {
    static const Shared made;
    return made;
  }

  const TestData& base_ = shared().base;
  const RecallCheck& check_ = shared().check;
  const Index& index_ = shared().index;
};

TEST_F(Calibrated, GivesTheRecallThatIsAskedAndSpendsLessForLess) {
  for (const size_t k : {1, 4, 10, 30, 100}) {
    double last_cost = 0;
    for (const double target : {0.8, 0.95, 0.999}) {
      const auto [recall, cost] = check_(index_, {.k = k, .recall = target});
      EXPECT_GE(recall, target - 0.005) << k << ' ' << target;
      EXPECT_GT(cost, last_cost) << k << ' ' << target;
      EXPECT_LT(cost, base_.size() / 4) << k << ' ' << target;
      last_cost = cost;
    }
  }
  EXPECT_LT(check_(index_, {.k = 100, .recall = 0.8}).recall, 0.9);
  EXPECT_EQ(check_(index_, {.recall = 1}).distances, base_.size());
}

TEST_F(Calibrated, ByDefaultFindsMostNeighborsAndEveryStoredVector) {
  for (const size_t k : {1, 10, 100}) {
    const double recall = check_(index_, {.k = k}).recall;
    EXPECT_GE(recall, 0.95) << k;
    EXPECT_GE(recall, check_(index_, {.k = k, .eps = 0.1f}).recall - 0.005) << k;
  }
  const auto found = index_.SearchBatch(Vectors(base_.values), {.k = 1}).value();
  size_t lost = 0;
  for (size_t row = 0; row < found.size(); ++row) lost += found[row][0].id != row;
  EXPECT_LE(lost, base_.size() / 1000);
}

TEST_F(Calibrated, AnswersAlikeFromAFileInEveryResidency) {
  ASSERT_OK(index_.Save(TestPath("index")));
  const SearchOptions asked = {.recall = 0.9};
  for (const bool mmap : {false, true}) {
    ASSERT_OK_AND_ASSIGN(const auto loaded, ReadOnlyIndex::Load(TestPath("index"), {.mmap = mmap}));
    EXPECT_EQ(check_(loaded, asked).distances, check_(index_, asked).distances);
  }
  ASSERT_OK_AND_ASSIGN(const auto disk,
                       ReadOnlyIndex::Load(TestPath("index"), {.vectors = Residency::kDisk}));
  EXPECT_GE(check_(disk, asked).recall, 0.895);
}

TEST_F(Calibrated, KeepsTheRecallUnderAFilter) {
  TestData queries = shared().queries;
  queries = SplitOff(queries, 200);
  for (const uint64_t one_in : {2, 5, 50}) {
    std::vector<uint64_t> ids;
    for (uint64_t id = 0; id < base_.size(); id += one_in) ids.push_back(id);
    const Filter only = Filter::Only(ids);
    const Filter where = Filter::Where([&](uint64_t id) { return id % one_in == 0; });
    const RecallCheck check(base_, queries, Metric::kL2, 10, &only);
    for (const Filter* const filter : {&only, &where}) {
      const auto [recall, cost] = check(index_, {.filter = filter, .recall = 0.95});
      EXPECT_GE(recall, 0.945) << one_in;
      EXPECT_LT(cost, 3 * check_(index_, {.recall = 0.95}).distances) << one_in;
    }
  }
}

TEST_F(Calibrated, RefusesARecallThatIsNoShareOrComesWithAnEps) {
  for (const double recall : {0.0, -1.0, 95.0, std::nan("")}) {
    EXPECT_THAT(index_.Search(base_[0], {.recall = recall}), FailsWith("recall must be above 0"));
  }
  EXPECT_THAT(index_.Explore(0, {.eps = 0.1f, .recall = 0.9}), FailsWith("only one of them"));
}

// A greedy search nearly always succeeds here, and any negative eps ends one at its entry.
TEST(Calibration, MeetsLowTargetsWhereRecallJumps) {
  TestData base = TestData::Uniform(4500, 4, 1);
  const TestData queries = SplitOff(base, 500);
  const RecallCheck check(base, queries, Metric::kL2);
  const Index index = Build(base, kQuick);
  for (const size_t k : {1, 2, 3, 10}) {
    for (const double target : {0.1, 0.5, 0.65, 0.8}) {
      EXPECT_GE(check(index, {.k = k, .recall = target}).recall, target - 0.005) << k;
    }
  }
  EXPECT_EQ(check(index, {.max_distance_computations = 2000, .recall = 1}).distances, 2000);
}

TEST(Calibration, FollowsAnIndexThatGrowsAndShrinks) {
  TestData base = LowRank(6300, 12, 16, 2);
  const TestData queries = SplitOff(base, 300);
  Index index = Index::Create({.dimension = 16, .degree = 12, .extend_eps = 0}).value();
  for (size_t size = 1; size <= base.size(); ++size) {
    ASSERT_OK(index.Add(size - 1, base[size - 1]));
    if (size != 500 && size % 1700 != 0) continue;
    const TestData so_far = {16, {base.values.data(), base.values.data() + size * 16}};
    EXPECT_GE(RecallCheck(so_far, queries, Metric::kL2)(index, {.recall = 0.9}).recall, 0.895)
        << size;
  }
  const std::vector<uint64_t> rows = base.RowNumbers();
  ASSERT_OK(index.RemoveBatch(std::span(rows).subspan(3000)));
  SplitOff(base, 3000);
  const auto [recall, cost] = RecallCheck(base, queries, Metric::kL2)(index, {.recall = 0.9});
  EXPECT_GE(recall, 0.895);
  EXPECT_LT(cost, 600);
}

// The queries lie outside the subspace of the base, where its neighbours are harder to tell apart.
TEST(Calibration, TakesTheCallersQueriesAndKeepsThem) {
  const TestData base = LowRank(6000, 8, 16, 3);
  TestData sample = TestData::Uniform(900, 16, 4);
  for (float& value : sample.values) value *= 6;
  const RecallCheck check(base, SplitOff(sample, 400), Metric::kL2);
  Index index = Build(base, kQuick);
  ASSERT_OK(index.Calibrate({Vectors(sample.values), 2}));
  EXPECT_NEAR(check(index, {.recall = 0.9}).recall, 0.93, 0.035);

  Index alone = Build(base, kQuick);
  ASSERT_OK(alone.Calibrate({Vectors(sample.values)}));
  EXPECT_EQ(BytesOf(alone), BytesOf(index));
  ASSERT_OK_AND_ASSIGN(index, Index::Load(TestPath("bytes")));
  index.Refine(index.size());
  EXPECT_NEAR(check(index, {.recall = 0.9}).recall, 0.94, 0.045);
}

// Each stray sticks out of the others' subspace in a direction of its own. A query that sticks out
// likewise has it as its nearest, but no edge leads there from the query's other neighbours.
TEST(Calibration, KeepsTheRecallWhereTheNearestIsTheHardestToFind) {
  constexpr size_t kStrays = 200;
  constexpr size_t kFlat = 8;
  TestData base = TestData::Uniform(6000, 40, 5);
  TestData sample = TestData::Uniform(2000, base.dimension, 6);
  for (size_t i = 0; i < base.values.size(); ++i) {
    if (i % base.dimension >= kFlat) base.values[i] *= i / base.dimension < kStrays ? 0.6f : 0;
  }
  for (size_t i = 0; i < sample.values.size(); ++i) {
    const float shift = i % base.dimension < kFlat ? 0.7f * sample.values[i] : 0;
    sample.values[i] = base.values[i % (kStrays * base.dimension)] + shift;
  }
  const RecallCheck check(base, SplitOff(sample, 1000), Metric::kL2);
  Index index = Build(base, kQuick);
  ASSERT_OK(index.Calibrate({Vectors(sample.values)}));
  for (const size_t k : {1, 2, 4, 10}) {
    for (const double target : {0.8, 0.9, 0.99}) {
      EXPECT_GE(check(index, {.k = k, .recall = target}).recall, target - 0.005) << k;
    }
    EXPECT_GE(check(index, {.k = k}).recall, 0.95) << k;
  }
}

TEST(Calibration, ChangesNothingIfItFails) {
  const TestData base = LowRank(2000, 8, 16, 5);
  Index index = Build(base, kQuick);
  const std::string before = BytesOf(index);
  TestData sample = TestData::Uniform(100, 16, 6);
  const auto stop = [](size_t) { return false; };
  EXPECT_TRUE(absl::IsCancelled(index.Calibrate({Vectors(sample.values), 1, stop})));
  const std::span<const float> values = sample.values;
  EXPECT_THAT(index.Calibrate({Vectors(values.first(17))}), FailsWith("not whole queries"));
  EXPECT_THAT(index.Calibrate({Vectors(values.first(160))}), FailsWith("at least 64"));
  sample.values[16 * 7] = NAN;
  EXPECT_THAT(index.Calibrate({Vectors(values)}), FailsWith("row 7"));
  EXPECT_THAT(index.RefineWith({.iterations = 5, .queries = Vectors(values)}), FailsWith("row 7"));
  EXPECT_EQ(BytesOf(index), before);
}

TEST(StoppingRule, IsNotInflatedByAQueryFarFromTheData) {
  TestData base = LowRank(5100, 6, 16, 7);
  for (size_t row = 0; row < base.size(); ++row) base.values[row * 16] = 0;
  TestData queries = SplitOff(base, 100);
  const Index index = Build(base, kQuick);
  IndexOptions paper = kQuick;
  paper.paper_range = true;
  const double near_cost = RecallCheck(base, queries, Metric::kL2)(index).distances;
  for (size_t row = 0; row < queries.size(); ++row) queries.values[row * 16] = 100;
  const RecallCheck far(base, queries, Metric::kL2);
  for (const SearchOptions& options : {SearchOptions{}, {.eps = 0.1f}, {.recall = 0.99}}) {
    const auto [recall, cost] = far(index, options);
    EXPECT_GE(recall, 0.985);
    EXPECT_LT(cost, 6 * near_cost);
  }
  EXPECT_EQ(far(Build(base, paper)).distances, base.size());
}

TEST(StoppingRule, IsNotInflatedByAConstantInACustomDistance) {
  TestData base = LowRank(3100, 6, 8, 8);
  const TestData queries = SplitOff(base, 100);
  const RecallCheck check(base, queries, Metric::kL2);
  size_t calls = 0;
  const auto cost_with = [&](float constant) {
    calls = 0;
    const auto distance = [&](std::span<const float> a, std::span<const float> b) {
      ++calls;
      return constant + static_cast<float>(TestData::Distance(Metric::kL2, a, b));
    };
    const Index index =
        Build(base, {.metric = Metric::kCustom, .distance = distance, .degree = 12});
    const double building = calls;
    const auto [recall, searching] = check(index);
    EXPECT_GE(recall, 0.98);
    return std::pair(building, searching);
  };
  const auto plain = cost_with(0);
  const auto shifted = cost_with(1000);
  EXPECT_LT(shifted.first, 1.2 * plain.first);
  EXPECT_LT(shifted.second, 4 * plain.second);
}

// Under L2 the origin is nearer to a query than most vectors are.
TEST(StoppingRule, IsNotTrappedAmongZeroVectors) {
  for (const Metric metric : {Metric::kL2, Metric::kCosine}) {
    TestData base = LowRank(6200, 8, 32, 9);
    TestData queries = SplitOff(base, 200);
    // The queries are made longer, so that no zero vector is a true neighbour.
    for (float& value : queries.values) value *= 1.5f;
    for (size_t row = 0; row < base.size(); row += 2) std::fill_n(&base.values[row * 32], 32, 0);
    const Index index = Build(base, {.metric = metric, .degree = 16, .codes = Codes::kAuto});
    const RecallCheck check(base, queries, metric);
    EXPECT_GE(check(index).recall, 0.95);
    EXPECT_LT(check(index).distances, base.size() / 5);
    EXPECT_GE(check(index, {.k = 1}).recall, 0.95);
    EXPECT_EQ(index.Search(base[0], {.k = 50})->back().distance, metric == Metric::kL2 ? 0 : 1);
  }
}

}  // namespace
}  // namespace creg
