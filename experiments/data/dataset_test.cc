#include "experiments/data/dataset.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <set>
#include <thread>

#include "creg/base/testing.h"
#include "experiments/data/test_files.h"

namespace creg::experiments {
namespace {

using testing::AllOf;

class DatasetTest : public testing::Test {
 protected:
  Rows Truth(size_t k, Metric metric = Metric::kL2) const {
    return ReferenceNeighbors(base_, queries_, metric, k);
  }
  DatasetSource WithTruth(const Rows& truth, const std::string& distance = "euclidean") const {
    return SourceOf(MakeHdf5("data.hdf5",
                             {{"train", base_}, {"test", queries_}, {"neighbors", truth, "int64"}},
                             {distance}));
  }
  static Rows Shifted(Rows ids, double by) {
    for (auto& row : ids) {
      for (double& id : row) id += by;
    }
    return ids;
  }
  // Only computing reports progress.
  static bool ComputesTruth(const Dataset& dataset, size_t k, const Rows& expected) {
    bool computed = false;
    const auto set = SearchQueries(dataset, k, [&](double) { computed = true; });
    EXPECT_OK(set);
    EXPECT_EQ(set.value_or(QuerySet()).truth, Flat<uint32_t>(expected));
    return computed;
  }

  Rows base_ = RandomRows(400, 8, 1);
  Rows queries_ = RandomRows(12, 8, 2);
};

TEST_F(DatasetTest, UsesSuppliedTruthAndComputesWiderTruthOnce) {
  ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(WithTruth(Truth(10))));
  EXPECT_EQ(ReadAll({dataset.base_path}).value(), base_);
  EXPECT_EQ(ReadAll({dataset.queries_path}).value(), queries_);
  EXPECT_FALSE(ComputesTruth(dataset, 7, Truth(7)));
  EXPECT_TRUE(ComputesTruth(dataset, 50, Truth(50)));
  EXPECT_FALSE(ComputesTruth(dataset, 20, Truth(20)));
  EXPECT_TRUE(ComputesTruth(dataset, 1000, Truth(400)));
  EXPECT_THAT(SearchQueries(dataset, 0, {}), FailsWith("at least 1"));
}

TEST_F(DatasetTest, GivesTheKthDistanceUnsquared) {
  ASSERT_OK_AND_ASSIGN(const Dataset dataset,
                       Prepare(SourceOf({{6, 8}, {3, 4}, {0, 1}}, {{0, 0}})));
  EXPECT_THAT(SearchQueries(dataset, 2, {})->kth_distance, testing::ElementsAre(5));
}

TEST_F(DatasetTest, NamesTheCauseOfWrongTruth) {
  EXPECT_THAT(Prepare(WithTruth(Shifted(Truth(5), 1000))),
              AllOf(FailsWith("data.hdf5"), FailsWith("too large")));
  EXPECT_THAT(Prepare(WithTruth(Shifted(Truth(1), 1))), FailsWith("1-based"));
  EXPECT_THAT(Prepare(WithTruth(Shifted(Truth(400), 1))), FailsWith("1-based"));
  EXPECT_THAT(Prepare(WithTruth(Truth(5, Metric::kCosine))), FailsWith("metric cosine, not l2"));
  EXPECT_THAT(Prepare(WithTruth(Truth(5), "ip")), FailsWith("metric l2, not ip"));
  EXPECT_THAT(
      Prepare(WithTruth(ReferenceNeighbors(RandomRows(400, 8, 3), queries_, Metric::kL2, 5))),
      FailsWith("another base"));
  Rows truth = Truth(5);
  std::reverse(truth[3].begin(), truth[3].end());
  EXPECT_THAT(Prepare(WithTruth(truth)), FailsWith("not nearest first"));
  truth[3][0] = truth[3][1];
  EXPECT_THAT(Prepare(WithTruth(truth)), FailsWith("twice"));
  truth.pop_back();
  EXPECT_THAT(Prepare(WithTruth(truth)), FailsWith("11 rows, and there are 12 queries"));

  DatasetSource source = WithTruth(Truth(2));
  source.truth_id_base = 1;
  EXPECT_THAT(Prepare(source), FailsWith("0-based"));
}

TEST_F(DatasetTest, AcceptsTiesInAnyOrderAndPadding) {
  base_ = {{1}, {1}, {1}, {5}};
  queries_ = {{0}};
  ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(WithTruth({{2, 1, -1, -1, -1, -1}})));
  EXPECT_FALSE(ComputesTruth(dataset, 2, {{2, 1}}));
  EXPECT_TRUE(ComputesTruth(dataset, 3, {{0, 1, 2}}));
}

TEST_F(DatasetTest, ReplacesTruthThatRoundingSpoiled) {
  base_ = {{10001}, {10002}, {10003}};
  queries_ = {{10000}};
  ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(WithTruth({{1, 0}})));
  EXPECT_TRUE(ComputesTruth(dataset, 2, {{0, 1}}));
}

TEST_F(DatasetTest, ReadsSisapLayout) {
  DatasetSource source =
      SourceOf(MakeHdf5("sisap.h5", {{"emb", base_},
                                     {"itest/queries", queries_},
                                     {"itest/knns", Shifted(Truth(5), 1), "int32"}}));
  EXPECT_THAT(Prepare(source), FailsWith("1-based"));
  source.truth_id_base = 1;
  ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(source));
  EXPECT_FALSE(ComputesTruth(dataset, 5, Truth(5)));
}

TEST_F(DatasetTest, LeavesAFilesTruthAsideForAnotherMetricOrOtherQueries) {
  DatasetSource source = WithTruth(Truth(5));
  source.metric = Metric::kCosine;
  EXPECT_TRUE(ComputesTruth(Prepare(source).value(), 5, Truth(5, Metric::kCosine)));
  source.metric.reset();
  queries_ = RandomRows(12, 8, 9);
  source.queries_path = MakeFile("other.fvecs", TexmexBytes<float>(queries_));
  EXPECT_TRUE(ComputesTruth(Prepare(source).value(), 5, Truth(5)));
}

TEST_F(DatasetTest, RefusesBadVectors) {
  EXPECT_THAT(Prepare(SourceOf(base_, {{1, 2, 3}})),
              AllOf(FailsWith("queries.fbin"), FailsWith("dimension 3"), FailsWith("base.fbin"),
                    FailsWith("dimension 8")));
  queries_[11][7] = NAN;
  EXPECT_THAT(Prepare(SourceOf(base_, queries_)), FailsWith("queries.fbin: row 11 holds NaN"));
  for (const auto& entry : std::filesystem::recursive_directory_iterator(TestPath("cache"))) {
    EXPECT_THAT(entry.path().string(), testing::Not(testing::HasSubstr("incoming")));
  }
}

TEST_F(DatasetTest, NeedsQueriesOnlyToSearch) {
  ASSERT_OK_AND_ASSIGN(const Dataset dataset,
                       Prepare(SourceOf(MakeHdf5("base.hdf5", {{"train", base_}}))));
  EXPECT_EQ(dataset.query_count, 0);
  EXPECT_THAT(SearchQueries(dataset, 1, {}), FailsWith("no queries"));
  EXPECT_OK(ExplorationQueries(dataset, {}, {}));
}

TEST_F(DatasetTest, ChecksumFollowsContentNotFormat) {
  const auto checksum = [](const std::string& name, const std::string& content) {
    return Prepare(SourceOf(MakeFile(name, content))).value().checksum;
  };
  const std::string of_bytes = checksum("a.bvecs", TexmexBytes<uint8_t>({{0, 2}, {3, 4}}));
  EXPECT_EQ(checksum("b.csv", "-0.0,2\n3,4\n"), of_bytes);
  EXPECT_NE(checksum("c.csv", "0,2,3,4\n"), of_bytes);
  EXPECT_NE(checksum("d.csv", "0,2\n3,5\n"), of_bytes);
}

TEST_F(DatasetTest, SkipsAnUnchangedFileAndNoticesAnyChange) {
  const DatasetSource source = SourceOf({{1, 2}, {3, 4}}, {});
  const auto reads_file = [&](const Rows& expected) {
    bool read = false;
    const auto dataset =
        PrepareDataset(source, TestPath("cache"), [&](double f) { read |= f < 1; });
    EXPECT_EQ(ReadAll({dataset.value().base_path}).value(), expected);
    return read;
  };
  // Past the coarsest file clock, so that the stamp can be trusted.
  std::this_thread::sleep_for(std::chrono::milliseconds(2100));
  EXPECT_TRUE(reads_file({{1, 2}, {3, 4}}));
  EXPECT_FALSE(reads_file({{1, 2}, {3, 4}}));
  std::filesystem::resize_file(Prepare(source)->base_path, 12);
  EXPECT_TRUE(reads_file({{1, 2}, {3, 4}}));

  // In place, at once, with the same size and modification time.
  const auto modified = std::filesystem::last_write_time(source.path);
  for (double value = 5; value < 10; ++value) {
    std::ofstream(source.path, std::ios::in | std::ios::binary)
        << BigAnnBytes<float>({{1, 2}, {3, value}});
    std::filesystem::last_write_time(source.path, modified);
    EXPECT_TRUE(reads_file({{1, 2}, {3, value}}));
  }
}

TEST_F(DatasetTest, ComputesDamagedTruthAgain) {
  ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(WithTruth(Truth(5))));
  std::filesystem::resize_file(dataset.truth_path, 40);
  EXPECT_TRUE(ComputesTruth(dataset, 5, Truth(5)));
}

TEST_F(DatasetTest, RunsShareACache) {
  const DatasetSource source = SourceOf(base_, queries_);
  const std::string cache = TestPath("cache");
  std::vector<std::jthread> runs;
  runs.reserve(4);
  while (runs.size() < 4) {
    runs.emplace_back([&] {
      ASSERT_OK_AND_ASSIGN(const Dataset dataset, PrepareDataset(source, cache, {}));
      ComputesTruth(dataset, 5, Truth(5));
    });
  }
  runs.clear();
}

TEST_F(DatasetTest, SubsetsAreNestedAndHaveTheirOwnTruth) {
  DatasetSource source = WithTruth(Truth(5));
  source.base_count = 400;
  ASSERT_OK_AND_ASSIGN(const Dataset large, Prepare(source));
  source.base_count = 50;
  source.query_count = 3;
  ASSERT_OK_AND_ASSIGN(const Dataset small, Prepare(source));
  EXPECT_EQ(small.base_path, large.base_path);
  EXPECT_NE(small.base_checksum, large.base_checksum);
  Rows shuffled = ReadAll({small.base_path}).value();
  EXPECT_NE(shuffled, base_);
  EXPECT_TRUE(std::is_permutation(shuffled.begin(), shuffled.end(), base_.begin()));
  shuffled.resize(50);
  queries_.resize(3);
  EXPECT_TRUE(ComputesTruth(small, 5, ReferenceNeighbors(shuffled, queries_, Metric::kL2, 5)));
  EXPECT_EQ(Prepare(SourceOf(shuffled, queries_))->checksum, small.checksum);

  source.seed = 1;
  EXPECT_NE(Prepare(source)->base_checksum, small.base_checksum);
  source.base_count = 401;
  EXPECT_THAT(Prepare(source), FailsWith("has 400 vectors"));
}

TEST_F(DatasetTest, ExplorationStartsAtTheRowsThatTheFileLists) {
  const auto listing = [&](const std::string& name, const Rows& rows) {
    return SourceOf(MakeHdf5(name, {{"train", base_}, {"explore", rows, "int32"}}));
  };
  const ExplorationSample sample = {.count = 2, .k = 3, .prefer_listed = true};
  for (const Rows& rows : {Rows{{399}, {7}, {8}}, Rows{{5}, {6}}}) {
    ASSERT_OK_AND_ASSIGN(const Dataset dataset,
                         Prepare(listing(std::to_string(rows.size()) + ".hdf5", rows)));
    ASSERT_OK_AND_ASSIGN(const QuerySet set, ExplorationQueries(dataset, sample, {}));
    EXPECT_THAT(set.vertices, testing::ElementsAre(rows[0][0], rows[1][0]));
    const Rows nearest = ReferenceNeighbors(base_, {base_[set.vertices[0]]}, Metric::kL2, 2);
    EXPECT_EQ(set.truth[0], nearest[0][1]);
  }
  DatasetSource subset = listing("subset.hdf5", {{1}});
  subset.base_count = 100;
  EXPECT_TRUE(Prepare(subset)->explore_rows.empty());
  EXPECT_THAT(Prepare(listing("outside.hdf5", {{400}}))->report,
              testing::HasSubstr("explorations start at random rows"));
}

TEST_F(DatasetTest, ExplorationLeavesOutEachQuerysOwnRow) {
  std::fill(base_.begin(), base_.begin() + 100, base_[0]);
  for (const Metric metric : {Metric::kL2, Metric::kCosine, Metric::kInnerProduct}) {
    ASSERT_OK_AND_ASSIGN(const Dataset dataset, Prepare(SourceOf(base_, {}, metric)));
    for (const size_t k : {20, 5, 1000}) {
      ASSERT_OK_AND_ASSIGN(const QuerySet set,
                           ExplorationQueries(dataset, {.count = 30, .k = k}, {}));
      EXPECT_EQ(set.k, std::min<size_t>(k, 399));
      EXPECT_EQ(std::set(set.vertices.begin(), set.vertices.end()).size(), 30);
      const Rows vectors = ReadAll({set.vectors_path}).value();
      Rows expected = ReferenceNeighbors(base_, vectors, metric, 400);
      for (size_t query = 0; query < set.count; ++query) {
        EXPECT_EQ(vectors[query], base_[set.vertices[query]]);
        std::erase(expected[query], set.vertices[query]);
        expected[query].resize(set.k);
      }
      EXPECT_EQ(set.truth, Flat<uint32_t>(expected));
    }
  }
}

}  // namespace
}  // namespace creg::experiments
