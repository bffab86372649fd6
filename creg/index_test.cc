#include "creg/index.h"

#include <limits>
#include <set>
#include <thread>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

double Recall(const Index& index, const TestData& data, float eps) {
  const TestData queries = TestData::Uniform(40, data.dimension, 99);
  size_t hits = 0;
  for (size_t q = 0; q < queries.size(); ++q) {
    const std::vector<uint64_t> truth = data.Nearest(index.options().metric, queries[q], 10);
    for (const uint64_t id : IdsOf(index.Search(queries[q], {.k = 10, .eps = eps}))) {
      hits += std::ranges::count(truth, id);
    }
  }
  return hits / 400.0;
}

TEST(Index, RecallRisesWithEpsUnderEveryMetric) {
  const TestData data = TestData::Uniform(1500, 16, 1);
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kInnerProduct}) {
    SCOPED_TRACE(MetricName(metric));
    const Index index = Build(data, {.metric = metric, .degree = 12});
    EXPECT_LT(Recall(index, data, -0.1f), Recall(index, data, 0));
    EXPECT_LT(Recall(index, data, 0), Recall(index, data, 0.4f));
    EXPECT_GE(Recall(index, data, 0.4f), 0.99);
  }
}

TEST(Index, ReturnsAllThereAreFromEmptyToJustPastComplete) {
  const TestData all = TestData::Uniform(16, 3, 2);
  ASSERT_OK_AND_ASSIGN(Index index, Index::Create({.dimension = 3, .degree = 12}));
  TestData added = {3, {}};
  for (size_t row = 0; row < all.size(); ++row) {
    index.Refine(2);
    ASSERT_OK(index.Save(TestPath("index")));
    ASSERT_OK_AND_ASSIGN(index, Index::Load(TestPath("index")));
    EXPECT_EQ(IdsOf(index.Search(all[0], {.k = std::numeric_limits<size_t>::max()})),
              added.Nearest(Metric::kL2, all[0], 100));
    ASSERT_OK(index.Add(row, all[row]));
    added.values.insert(added.values.end(), all[row].begin(), all[row].end());
  }
  EXPECT_THAT(IdsOf(index.Search(all[0], {.k = 0})), testing::IsEmpty());
}

TEST(Index, DuplicatesCostNoMoreThanOtherVectors) {
  for (const auto& [count, values] : {std::pair(5000, 1), std::pair(2000, 20)}) {
    const TestData data = TestData::Clustered(count, 4, values, 0, 3);
    for (const Metric metric : {Metric::kL2, Metric::kInnerProduct}) {
      const Index index = Build(data, {.metric = metric, .degree = 8});
      ExpectSound(index);
      SearchStats stats;
      const std::vector<uint64_t> ids = IdsOf(index.Search(data[0], {.k = 50, .stats = &stats}));
      EXPECT_EQ(std::set(ids.begin(), ids.end()).size(), 50);
      EXPECT_LT(stats.distance_computations, 1500);
    }
  }
}

TEST(Index, FindsAnOutlier) {
  TestData data = TestData::Clustered(100, 2, 1, 0.01f, 4);
  data.values.insert(data.values.end(), {1e6, 1e6});
  EXPECT_EQ(IdsOf(Build(data).Search(data[0], {.k = 101})),
            data.Nearest(Metric::kL2, data[0], 101));
}

TEST(Index, ExploresByTheCallersIds) {
  const TestData data = TestData::Uniform(300, 4, 5);
  const auto id_of = [](uint64_t row) { return row % 2 == 0 ? ~row : 300 - row; };
  ASSERT_OK_AND_ASSIGN(Index index, Index::Create({.dimension = 4, .degree = 12}));
  for (size_t row = 0; row < data.size(); ++row) ASSERT_OK(index.Add(id_of(row), data[row]));
  const ReadOnlyIndex frozen = std::move(index).Freeze();
  for (const size_t row : {0, 7, 150, 299}) {
    std::vector<uint64_t> expected = data.Nearest(Metric::kL2, data[row], 21);
    expected.erase(expected.begin());
    std::ranges::transform(expected, expected.begin(), id_of);
    EXPECT_EQ(IdsOf(frozen.Explore(id_of(row), {.k = 20, .eps = 1})), expected);
  }
  EXPECT_FALSE(frozen.Contains(2));
  EXPECT_THAT(frozen.Explore(2), FailsWith("no id 2"));
}

TEST(Index, KeepsDistancesThoughItReordersDimensions) {
  TestData data = TestData::Uniform(300, 300, 11);
  for (size_t i = 0; i < data.values.size(); ++i) data.values[i] *= 1 + i % 300 % 7;
  const ReadOnlyIndex frozen = Build(data).Freeze();
  const TestData query = TestData::Uniform(1, 300, 12);
  const auto results = frozen.Search(query[0], {.k = 5, .eps = 1});
  EXPECT_EQ(IdsOf(results), data.Nearest(Metric::kL2, query[0], 5));
  for (const Neighbor& found : *results) {
    EXPECT_NEAR(found.distance, TestData::Distance(Metric::kL2, query[0], data[found.id]), 1e-2);
  }
  EXPECT_EQ(IdsOf(frozen.Explore(3, {.k = 1, .eps = 1}))[0],
            data.Nearest(Metric::kL2, data[3], 2)[1]);
}

TEST(Index, BadInputIsNamedAndChangesNothing) {
  Index index = Build(TestData::Uniform(30, 2, 6));
  const std::string before = BytesOf(index);
  const std::vector<uint64_t> ids = {100, 101};
  for (const float bad : {NAN, INFINITY, -1e20f}) {
    EXPECT_THAT(index.AddBatch(ids, std::vector<float>{1, 2, 3, bad}),
                FailsWith("row 1 (id 101): component 1 is"));
    EXPECT_THAT(index.Search(std::vector<float>{bad, 0}), FailsWith("component 0 is"));
  }
  const std::vector<float> two = {1, 2};
  const std::vector<float> four = {1, 2, 3, 4};
  EXPECT_THAT(index.Add(5, two), FailsWith("already in use"));
  EXPECT_THAT(index.AddBatch(std::vector<uint64_t>{77, 77}, four), FailsWith("already in use"));
  EXPECT_THAT(index.Add(100, four), FailsWith("4 values for 1 vector(s), and the index has 2"));
  EXPECT_THAT(index.AddBatch(ids, four, {.threads = 0}), FailsWith("threads"));
  EXPECT_THAT(index.Search(four), FailsWith("has 4 dimensions, and the index has 2"));
  EXPECT_THAT(index.Search(two, {.eps = NAN}), FailsWith("eps"));
  EXPECT_EQ(BytesOf(index), before);
}

TEST(Index, BadOptionsAreNamed) {
  EXPECT_THAT(Index::Create({}), FailsWith("dimension"));
  EXPECT_THAT(Index::Create({.dimension = 2, .degree = 7}), FailsWith("degree must be even"));
  EXPECT_THAT(Index::Create({.dimension = 2, .degree = 2}), FailsWith("degree"));
  EXPECT_THAT(Index::Create({.dimension = 2, .extend_k = 5}), FailsWith("extend_k"));
  EXPECT_THAT(Index::Create({.dimension = 2, .metric = Metric::kCustom}), FailsWith("function"));
}

TEST(Index, TheSeedDecidesEveryByte) {
  const TestData data = TestData::Uniform(400, 8, 7);
  Index at_once = Build(data, {.degree = 8, .seed = 1});
  EXPECT_GT(at_once.Refine(60), 0);

  Index in_stages = Build(data, {.degree = 8, .seed = 1});
  in_stages.Refine(25);
  ASSERT_OK(in_stages.Save(TestPath("stage")));
  ASSERT_OK_AND_ASSIGN(in_stages, Index::Load(TestPath("stage")));
  in_stages.Refine(35);
  EXPECT_EQ(BytesOf(in_stages), BytesOf(at_once));

  Index other = Build(data, {.degree = 8, .seed = 2});
  other.Refine(60);
  EXPECT_NE(other.Stats().average_neighbor_distance, at_once.Stats().average_neighbor_distance);
}

TEST(Index, ParallelConstructionRepeatsAndIsAsGood) {
  const TestData data = TestData::Uniform(3000, 8, 8);
  const Index parallel = Build(data, {.degree = 12}, 3);
  ExpectSound(parallel);
  EXPECT_EQ(BytesOf(parallel), BytesOf(Build(data, {.degree = 12}, 3)));
  EXPECT_LT(parallel.Stats().average_neighbor_distance,
            1.01 * Build(data).Stats().average_neighbor_distance);
}

TEST(Index, SmallAndStoppedAdditionsOnThreadsRepeat) {
  const TestData data = TestData::Uniform(3000, 8, 8);
  const std::vector<uint64_t> ids = data.RowNumbers();
  const auto grow = [&] {
    Index index = Index::Create({.dimension = 8, .degree = 12}).value();
    const auto add = [&](size_t first, size_t count, const AddOptions& options) {
      return index.AddBatch(std::span(ids).subspan(first, count),
                            std::span(data.values).subspan(8 * first, 8 * count), options);
    };
    EXPECT_OK(add(0, 2000, {.threads = 3}));
    EXPECT_OK(add(2000, 20, {.threads = 3}));
    EXPECT_TRUE(absl::IsCancelled(add(2020, 980, {3, [](size_t added) { return added < 300; }})));
    EXPECT_THAT(index.size(), testing::AllOf(testing::Ge(2320), testing::Lt(2420)));
    ExpectSound(index);
    return BytesOf(index);
  };
  EXPECT_EQ(grow(), grow());
}

TEST(Index, RefinementKeepsClustersWithinReach) {
  const TestData data = TestData::Clustered(3000, 8, 30, 0.05f, 13);
  Index index = Build(data);
  index.Refine(3 * data.size());
  size_t found = 0;
  for (size_t row = 0; row < data.size(); ++row) {
    found += IdsOf(index.Search(data[row], {.eps = 0.2f}))[0] == row;
  }
  EXPECT_GE(found, 0.99 * data.size());
}

TEST(Index, AStoppedBatchKeepsWhatWasAdded) {
  const TestData data = TestData::Uniform(300, 4, 14);
  ASSERT_OK_AND_ASSIGN(Index index, Index::Create({.dimension = 4, .degree = 8}));
  EXPECT_TRUE(absl::IsCancelled(index.AddBatch(
      data.RowNumbers(), data.values, {.progress = [](size_t added) { return added < 100; }})));
  EXPECT_EQ(index.size(), 100);
  ExpectSound(index);
  for (size_t row = 0; row < data.size(); ++row) {
    const bool kept = index.Contains(row);
    EXPECT_EQ(index.Add(row, data[row]).ok(), !kept);
  }
  EXPECT_EQ(index.size(), 300);
  ExpectSound(index);
}

TEST(Index, RemovalKeepsTheOtherIdsWithTheirVectors) {
  const TestData data = TestData::Uniform(1200, 20, 15);
  const auto id_of = [](uint64_t row) { return row % 2 == 0 ? ~row : row; };
  ASSERT_OK_AND_ASSIGN(Index index,
                       Index::Create({.dimension = 20, .degree = 12, .codes = Codes::kAuto}));
  for (size_t row = 0; row < 400; ++row) ASSERT_OK(index.Add(id_of(row), data[row]));
  const size_t bytes = BytesOf(index).size();
  for (size_t row = 400; row < data.size(); ++row) {
    ASSERT_OK(index.Remove(id_of(row - 400)));
    ASSERT_OK(index.Add(id_of(row), data[row]));
  }
  ExpectSound(index);
  EXPECT_NEAR(BytesOf(index).size(), bytes, 64);  // The settings are text, and padded.
  EXPECT_LT(index.Storage().removed, 200);
  for (size_t row = 0; row < data.size(); ++row) {
    ASSERT_EQ(index.Contains(id_of(row)), row >= 800);
    ASSERT_EQ(index.Search(data[row], {.k = 1, .eps = 1})->front() == (Neighbor{id_of(row), 0}),
              row >= 800);
  }
}

TEST(Index, ABadRemovalRemovesNothing) {
  Index index = Build(TestData::Uniform(30, 2, 6));
  const std::string before = BytesOf(index);
  EXPECT_THAT(index.RemoveBatch(std::vector<uint64_t>{1, 30}), FailsWith("no id 30"));
  EXPECT_THAT(index.RemoveBatch(std::vector<uint64_t>{1, 2, 1}), FailsWith("1 is given twice"));
  EXPECT_EQ(BytesOf(index), before);
}

TEST(Index, UsesACustomDistance) {
  const DistanceFunction manhattan = [](std::span<const float> a, std::span<const float> b) {
    return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]);
  };
  // From the origin, (3, 0) is nearer than (2, 2) only under this distance.
  TestData data = TestData::Uniform(50, 2, 9);
  for (float& value : data.values) value += 10;
  data.values.insert(data.values.end(), {2, 2, 3, 0});
  Index index = Build(data, {.metric = Metric::kCustom, .distance = manhattan, .degree = 6});
  index.Refine(50);
  ExpectSound(index);
  ASSERT_OK(index.Save(TestPath("index")));
  EXPECT_THAT(ReadOnlyIndex::Load(TestPath("index")), FailsWith("needs a distance function"));
  ASSERT_OK_AND_ASSIGN(const auto loaded, ReadOnlyIndex::Load(TestPath("index"), {manhattan}));
  EXPECT_THAT(*loaded.Search(std::vector<float>{0, 0}, {.k = 2}),
              testing::ElementsAre(Neighbor{51, 3}, Neighbor{50, 4}));
}

TEST(Index, ManyThreadsGetTheAnswersOfOne) {
  const TestData data = TestData::Uniform(500, 8, 10);
  const Index index = Build(data);
  const auto search_all = [&] {
    std::vector<std::vector<Neighbor>> answers(data.size());
    for (size_t row = 0; row < data.size(); ++row) answers[row] = *index.Search(data[row]);
    return answers;
  };
  const auto expected = search_all();
  std::vector<std::jthread> threads(4);
  for (auto& thread : threads) thread = std::jthread([&] { EXPECT_EQ(search_all(), expected); });
}

TEST(Index, AnExceptionDuringAnAddLeavesItSound) {
  const TestData data = TestData::Uniform(300, 4, 1);
  for (const size_t threads : {1, 2}) {
    const auto progress = [&](size_t added) { return added < 100 ? true : throw std::bad_alloc(); };
    ASSERT_OK_AND_ASSIGN(Index index, Index::Create({.dimension = 4, .degree = 4}));
    EXPECT_THROW(index.AddBatch(data.RowNumbers(), data.values, {threads, progress}).IgnoreError(),
                 std::bad_alloc);
    for (uint64_t id = 0; id < data.size(); ++id) {
      if (!index.Contains(id)) {
        ASSERT_OK(index.Add(id, data[id]));
      }
    }
    ASSERT_OK(index.Remove(0));
    EXPECT_EQ(index.size(), 299);
    ExpectSound(index);
  }
}

}  // namespace
}  // namespace creg
