// Seeded properties: neither the order of the data, nor churn, nor refinement costs recall.

#include <algorithm>
#include <array>

#include "creg/testing/test_index.h"
#include "creg/testing/test_recall.h"

namespace creg {
namespace {

constexpr size_t kDimension = 24;
constexpr size_t kClusterSize = 60;

class Clusters : public testing::TestWithParam<uint64_t> {
 protected:
  // The rows of the base lie cluster by cluster.
  Clusters() {
    const float spread = std::array{0.02f, 0.2f, 0.5f}[GetParam() % 3];
    const TestData centers = TestData::Uniform(100, kDimension, GetParam());
    Random random(GetParam());
    const auto draw = [&](size_t cluster, TestData& data) {
      for (const float x : centers[cluster])
        data.values.push_back(x + spread * (2 * random.Uniform() - 1));
    };
    for (size_t i = 0; i < centers.size() * kClusterSize; ++i) draw(i / kClusterSize, base_);
    for (size_t i = 0; i < 4 * centers.size(); ++i) draw(i / 4, queries_);
  }

  Index Empty() const { return Index::Create(options_).value(); }

  const IndexOptions options_ = {.dimension = kDimension, .degree = 20, .seed = GetParam()};
  TestData base_ = {kDimension, {}};
  TestData queries_ = {kDimension, {}};
};

TEST_P(Clusters, EndAsWellInAnyOrderAsInOneBatch) {
  const RecallCheck check(base_, queries_, Metric::kL2);
  const double batch = check(Build(base_, options_)).recall;
  EXPECT_GE(batch, 0.98);

  const std::vector<uint64_t> rows = base_.RowNumbers();
  Index by_cluster = Empty();
  for (size_t first = 0; first < rows.size(); first += kClusterSize) {
    ASSERT_OK(by_cluster.AddBatch(std::span(rows).subspan(first, kClusterSize),
                                  {base_[first].data(), kClusterSize * kDimension}));
  }
  EXPECT_GE(check(by_cluster).recall, batch - 0.01);

  std::vector<uint64_t> order = rows;
  std::ranges::sort(order, {}, [&](uint64_t row) { return base_[row][0]; });
  Index sorted = Empty();
  for (const uint64_t row : order) ASSERT_OK(sorted.Add(row, base_[row]));
  EXPECT_GE(check(sorted).recall, batch - 0.01);
}

TEST_P(Clusters, EndAsWellThroughASlidingWindow) {
  const size_t window = base_.size() / 3 / kClusterSize * kClusterSize;
  Index index = Empty();
  // The rows come in falling order, so that the window ends on the first of them.
  for (size_t row = base_.size(); row-- > 0;) {
    ASSERT_OK(index.Add(row, base_[row]));
    if (index.size() <= window) continue;
    ASSERT_OK(index.Remove(row + window));
  }
  ExpectSound(index);
  base_.values.resize(window * kDimension);
  queries_.values.resize(4 * window / kClusterSize * kDimension);
  const RecallCheck check(base_, queries_, Metric::kL2);
  EXPECT_GE(check(index).recall, check(Build(base_, options_)).recall - 0.01);
  EXPECT_LE(index.Storage().learnt_entries, 2 * window / kClusterSize);
}

TEST_P(Clusters, LoseNoRecallAtEqualCostToRefinement) {
  const RecallCheck check(base_, queries_, Metric::kL2);
  Index index = Build(base_, options_);
  const auto cost = static_cast<size_t>(1.5 * check(index).distances);
  const double before = check.AtCost(index, cost);
  for (const size_t iterations : {base_.size() / 2, 2 * base_.size()}) {
    index.Refine(iterations);
    EXPECT_GE(check.AtCost(index, cost), before - 0.002) << iterations;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Clusters, testing::Range<uint64_t>(0, 3));

TEST(Entries, AreNotLearntWhereThereAreNoClusters) {
  EXPECT_EQ(Build(LowRank(4000, 8, 16, 1), {}).Storage().learnt_entries, 0);
}

}  // namespace
}  // namespace creg
