// What a service needs: reading back, replacing, streams, batches, and giving memory back.

#include <numeric>

#include "absl/strings/str_cat.h"
#include "creg/testing/test_index.h"

namespace creg {
namespace {

// Gives the rows without ids, `length` at a time, through one buffer.
VectorSource StreamOf(const TestData& data, size_t length) {
  return [&data, length, next = size_t{0}, buffer = std::vector<float>()]() mutable {
    const size_t end = std::min(next + length * data.dimension, data.values.size());
    buffer.assign(data.values.data() + next, data.values.data() + end);
    next = end;
    return VectorBlock{Vectors(buffer)};
  };
}

TEST(Get, GivesBackWhatWasAddedInEveryLayout) {
  TestData data = TestData::Uniform(300, 150, 1);
  for (size_t i = 0; i < data.values.size(); ++i) data.values[i] *= 1 + i % 150 % 7;
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kInnerProduct}) {
    const Index index = Build(data, {.metric = metric, .degree = 8, .codes = Codes::kAuto});
    const float rounding = metric == Metric::kCosine ? 2e-6f : 0;
    for (const uint64_t id : {0, 150, 299}) {
      EXPECT_THAT(index.Get(id).value(),
                  testing::Pointwise(testing::FloatNear(rounding), data[id]));
    }
    EXPECT_THAT(index.Get(300), FailsWith("no id 300"));
  }
}

TEST(Replace, ChangesKnownIdsAndAddsNewOnes) {
  const TestData before = TestData::Uniform(600, 6, 1);
  const TestData after = TestData::Uniform(700, 6, 2);
  for (const size_t threads : {1, 2}) {
    Index index = Build(before);
    EXPECT_THAT(index.AddBatch(after.RowNumbers(), after.values), FailsWith("already in use"));
    ASSERT_OK(
        index.AddBatch(after.RowNumbers(), after.values, {.threads = threads, .replace = true}));
    ExpectSound(index);
    EXPECT_EQ(index.Ids(), after.RowNumbers());
    for (const uint64_t id : after.RowNumbers()) {
      ASSERT_THAT(index.Get(id).value(), testing::ElementsAreArray(after[id]));
      ASSERT_EQ(IdsOf(index.Search(after[id], {.k = 3, .eps = 2})),
                after.Nearest(Metric::kL2, after[id], 3));
    }
  }
}

TEST(Replace, WorksOverAndOverInTheSmallestGraphs) {
  for (const size_t size : {1, 4, 5, 6}) {
    Index index = Build(TestData::Uniform(size, 1, 1), {.degree = 4});
    for (uint64_t turn = 0; turn < 200; ++turn) {
      const uint64_t id = turn % size;
      const std::vector<float> vector = {static_cast<float>(turn + 2)};
      ASSERT_OK(index.AddBatch({&id, 1}, vector, {.replace = true}));
      ASSERT_EQ(index.size(), size);
      ASSERT_EQ(index.Search(vector, {.eps = 0.3f})->front(), (Neighbor{id, 0}));
      ExpectSound(index);
    }
    EXPECT_LT(index.Storage().removed, 40);
  }
}

TEST(AddFrom, BuildsTheIndexOfOneBatch) {
  TestData data = TestData::Uniform(900, 20, 3);
  // The first blocks are bytes, so the encoding changes on the way.
  for (float& value : std::span(data.values).first(20 * 300)) value = std::floor(value * 100);
  const IndexOptions options = {.dimension = 20, .degree = 8, .codes = Codes::kAuto};
  ASSERT_OK_AND_ASSIGN(Index index, Index::Create(options));
  EXPECT_EQ(index.AddFrom(StreamOf(data, 7)).value(), 0);
  EXPECT_TRUE(BytesOf(index) == BytesOf(Build(data, options)));
  EXPECT_EQ(index.AddFrom(StreamOf(data, 100)).value(), 900);
  EXPECT_THAT(index.Get(1799).value(), testing::ElementsAreArray(data[899]));
}

TEST(AddFrom, ChangesNothingIfTheStreamFailsLate) {
  TestData bytes = TestData::Uniform(400, 20, 4);
  for (float& value : bytes.values) value = std::floor(value * 100);
  for (const Codes codes : {Codes::kNone, Codes::kAuto}) {
    Index index = Build(bytes, {.degree = 8, .codes = codes});
    const std::string before = BytesOf(index);
    for (const size_t count : {10, 2000}) {
      TestData data = TestData::Uniform(count, 20, 5);
      data.values.back() = NAN;
      EXPECT_THAT(index.AddFrom(StreamOf(data, 3)), FailsWith(absl::StrCat("row ", count - 1)));
      data.values.back() = 0;
      const VectorSource whole = StreamOf(data, 3);
      const auto broken = [&]() -> absl::StatusOr<VectorBlock> {
        const VectorBlock block = whole().value();
        if (block.vectors.size() == 0) return absl::UnavailableError("the disk is gone");
        return block;
      };
      EXPECT_THAT(index.AddFrom(broken), FailsWith("the disk is gone"));
      EXPECT_THAT(index.AddFrom(StreamOf(data, 3), {.progress = [](size_t) { return false; }}),
                  FailsWith("0 of the"));
      EXPECT_TRUE(BytesOf(index) == before);
    }
  }
}

TEST(NextId, SurvivesARemovalAndAFile) {
  Index index = Build(TestData::Uniform(10, 1, 1));
  ASSERT_OK(index.Remove(9));
  ASSERT_OK(index.Save(TestPath("index")));
  ASSERT_OK_AND_ASSIGN(index, Index::Load(TestPath("index")));
  const std::vector<float> one = {1};
  EXPECT_EQ(index.AddBlock({Vectors(one)}).value(), 10);
  ASSERT_OK(index.Add(UINT64_MAX, one));
  EXPECT_THAT(index.AddBlock({Vectors(one)}), FailsWith("no ids left"));
}

TEST(FromGraph, TakesOverTheEdgesAndRefusesABadGraph) {
  const TestData data = TestData::Uniform(300, 4, 6);
  const Index original = Build(data);
  std::vector<uint32_t> row;
  const auto copy = [&](const std::function<void(size_t)>& spoil) {
    return Index::FromGraph(original.options(), StreamOf(data, 50), [&](size_t id) {
      const std::vector<uint64_t> adjacent = original.AdjacentIds(id).value();
      row.assign(adjacent.begin(), adjacent.end());
      spoil(id);
      return std::span<const uint32_t>(row);
    });
  };
  ASSERT_OK_AND_ASSIGN(const Index index, copy([](size_t) {}));
  ExpectSound(index);
  EXPECT_EQ(*index.AdjacentIds(77), *original.AdjacentIds(77));
  EXPECT_THAT(copy([&](size_t) { row[0] = 300; }), FailsWith("out of range"));
  EXPECT_THAT(copy([&](size_t) { row.pop_back(); }), FailsWith("not regular"));
}

class Queries : public testing::Test {
 protected:
  const TestData data_ = TestData::Uniform(1000, 8, 7);
  const Index index_ = Build(data_);
};

TEST_F(Queries, ABatchGivesTheAnswersAndTheWorkOfSingleQueries) {
  SearchStats stats;
  for (const size_t threads : {1, 3}) {
    const auto explored = index_.ExploreBatch(data_.RowNumbers(), {}, {threads}).value();
    const auto found =
        index_.SearchBatch(Vectors(data_.values), {.stats = &stats}, {threads}).value();
    uint64_t hops = stats.hops;
    for (size_t row = 0; row < data_.size(); ++row) {
      ASSERT_EQ(explored[row], *index_.Explore(row));
      ASSERT_EQ(found[row], *index_.Search(data_[row], {.stats = &stats}));
      hops -= stats.hops;
    }
    EXPECT_EQ(hops, 0);
  }
}

TEST_F(Queries, ABatchNamesItsFirstBadRow) {
  std::vector<float> queries = data_.values;
  std::fill(queries.begin() + ptrdiff_t{8} * 500, queries.end(), NAN);
  EXPECT_THAT(index_.SearchBatch(Vectors(queries), {}, {3}), FailsWith("row 500: component 0"));
  EXPECT_THAT(index_.SearchBatch(Vectors(data_[0].first(3))), FailsWith("not whole vectors"));
  EXPECT_THAT(index_.SearchBatch({}, {}, {0}), FailsWith("threads must be from 1"));
  EXPECT_THAT(
      index_.SearchBatch(Vectors(data_.values), {}, {1, [](size_t row) { return row < 9; }}),
      FailsWith("stopped"));
}

TEST_F(Queries, ExactAndRadiusSearchesAgreeWithFloat64) {
  const TestData queries = TestData::Uniform(10, 8, 8);
  for (size_t q = 0; q < queries.size(); ++q) {
    const std::vector<uint64_t> truth = data_.Nearest(Metric::kL2, queries[q], 1000);
    EXPECT_EQ(IdsOf(index_.Search(queries[q], {.k = 1000, .eps = -0.9f, .exact = true})), truth);
    for (const ptrdiff_t count : {0, 5, 32, 300, 999}) {
      const auto radius = static_cast<float>(
          TestData::Distance(Metric::kL2, queries[q], data_[truth[count]]) * (1 - 1e-6));
      const std::vector<uint64_t> within(truth.begin(), truth.begin() + count);
      EXPECT_EQ(IdsOf(index_.SearchRadius(queries[q], radius)), within);
      EXPECT_EQ(IdsOf(index_.SearchRadius(queries[q], radius, {.exact = true})), within);
    }
  }
  EXPECT_EQ(index_.SearchRadius(queries[0], INFINITY)->size(), 1000);
  EXPECT_THAT(index_.SearchRadius(queries[0], NAN), FailsWith("radius"));
}

TEST_F(Queries, TheKnnGraphListsEveryIdWithItsNearestOthers) {
  ASSERT_OK_AND_ASSIGN(const KnnGraph graph, index_.BuildKnnGraph({.k = 5, .exact = true}, {2}));
  ASSERT_EQ(graph.ids, data_.RowNumbers());
  for (size_t row = 0; row < data_.size(); row += 37) {
    std::vector<uint64_t> truth = data_.Nearest(Metric::kL2, data_[row], 6);
    truth.erase(truth.begin());
    EXPECT_EQ(IdsOf(graph.neighbors[row]), truth);
  }
}

TEST_F(Queries, StartWhereTheyAreTold) {
  SearchStats stats;
  const SearchOptions one_step = {.max_distance_computations = 1, .start_id = 42};
  EXPECT_THAT(IdsOf(index_.Search(data_[0], one_step)), testing::ElementsAre(42));
  EXPECT_THAT(IdsOf(index_.Explore(0, one_step)), testing::ElementsAre(42));
  ASSERT_OK(index_.Search(data_[0], {.stats = &stats, .entry_vertices = 1000}));
  EXPECT_EQ(stats.distance_computations, 1000);
  EXPECT_THAT(index_.Search(data_[0], {.start_id = 1000}), FailsWith("no id 1000"));
}

TEST(Removal, LeavesGapsThatNoAnswerAndNoFileShows) {
  const TestData data = TestData::Uniform(1000, 4, 9);
  Index index = Build(data);
  for (uint64_t id = 0; id < 1000; id += 5) ASSERT_OK(index.Remove(id));
  const StorageStats with_gaps = index.Storage();
  const auto answers = index.SearchBatch(Vectors(data.values), {.eps = -0.2f}).value();
  const std::string file = BytesOf(index);
  EXPECT_EQ(with_gaps.removed, 200);
  EXPECT_EQ(file.find({reinterpret_cast<const char*>(data[5].data()), 16}), std::string::npos);
  EXPECT_NE(file.find({reinterpret_cast<const char*>(data[6].data()), 16}), std::string::npos);

  ASSERT_OK(index.Compact());
  EXPECT_EQ(index.Storage().removed, 0);
  EXPECT_LE(index.Storage().total_bytes, with_gaps.total_bytes * 4 / 5);
  EXPECT_TRUE(BytesOf(index) == file);
  EXPECT_TRUE(index.SearchBatch(Vectors(data.values), {.eps = -0.2f}).value() == answers);
}

TEST(Removal, OfMostVectorsFreesTheirMemoryByItself) {
  const TestData data = TestData::Uniform(1000, 4, 9);
  Index index = Build(data);
  const size_t before = index.Storage().total_bytes;
  ASSERT_OK(index.RemoveBatch(std::span<const uint64_t>(data.RowNumbers()).first(900)));
  EXPECT_LT(index.Storage().total_bytes, before / 9);
  ExpectSound(index);
}

TEST(Refinement, OnThreadsRepeatsAndLosesLittleToConflicts) {
  const TestData data = TestData::Uniform(4000, 8, 10);
  for (const bool local : {true, false}) {
    const IndexOptions options = {.degree = 8, .scheme = Scheme::kC, .local_refinement = local};
    const double before = Build(data, options).Stats().average_neighbor_distance;
    const auto refined = [&](size_t threads) {
      Index index = Build(data, options);
      EXPECT_GT(index.RefineWith({2000, threads}).value(), 0);
      EXPECT_EQ(index.refine_iterations(), 2000);
      return index;
    };
    const Index parallel = refined(3);
    ExpectSound(parallel);
    EXPECT_TRUE(BytesOf(parallel) == BytesOf(refined(3)));
    EXPECT_GT(before - parallel.Stats().average_neighbor_distance,
              0.9 * (before - refined(1).Stats().average_neighbor_distance));
  }
}

TEST(Construction, OnThreadsIsAsGoodWhenAllOfARoundIsOneNewCluster) {
  TestData data = TestData::Uniform(4000, 4, 11);
  for (size_t i = 0; i < data.values.size(); ++i) {
    const size_t cluster = i / 4 / 40;
    data.values[i] += i % 4 == 0 ? 4.0f * cluster : 0;
  }
  const auto mean_edge = [&](size_t threads) {
    return Build(data, {.degree = 8, .locality_order = false}, threads)
        .Stats()
        .average_neighbor_distance;
  };
  EXPECT_LT(mean_edge(4), 1.1 * mean_edge(1));
}

}  // namespace
}  // namespace creg
