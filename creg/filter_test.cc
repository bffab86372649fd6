// Filters, and exploration in pages.

#include "creg/filter.h"

#include <array>
#include <set>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

class Filtered : public testing::Test {
 protected:
  static const TestData& Data() {
    static const TestData data = TestData::Uniform(10000, 4, 1);
    return data;
  }
  static const Index& Built() {
    static const Index index = Build(Data(), {.degree = 8});
    return index;
  }

  // The ids that pass, nearest to a row first, by float64.
  static std::vector<uint64_t> Truth(size_t row, const std::function<bool(uint64_t)>& admits) {
    std::vector<uint64_t> ids = Data().Nearest(Metric::kL2, Data()[row], Data().size());
    std::erase_if(ids, std::not_fn(admits));
    return ids;
  }

  // The four ways to say one thing.
  static std::vector<Filter> FiltersFor(const std::function<bool(uint64_t)>& admits) {
    std::vector<uint64_t> in = {1u << 30};  // An id that the index lacks does no harm.
    std::vector<uint64_t> out = in;
    for (const uint64_t id : Data().RowNumbers()) (admits(id) ? in : out).push_back(id);
    std::array<bool, 10000> mask = {};
    for (size_t id = 0; id < mask.size(); ++id) mask[id] = admits(id);
    return {Filter::Only(in), Filter::Except(out), Filter::Where(admits), Filter::Mask(mask)};
  }

  static void ExpectRecall(const std::function<bool(uint64_t)>& admits) {
    const std::vector<Filter> filters = FiltersFor(admits);
    size_t wanted = 0;
    size_t hits = 0;
    for (uint64_t row = 0; row < 8; ++row) {
      const std::vector<uint64_t> with_row = Truth(row, admits);
      for (const bool exploring : {false, true}) {
        std::vector<uint64_t> truth = with_row;
        if (exploring) std::erase(truth, row);
        truth.resize(std::min<size_t>(truth.size(), 10));
        for (const Filter& filter : filters) {
          const SearchOptions options = {.filter = &filter};
          const std::vector<uint64_t> ids = IdsOf(exploring ? Built().Explore(row, options)
                                                            : Built().Search(Data()[row], options));
          ASSERT_EQ(std::set(ids.begin(), ids.end()).size(), truth.size());
          ASSERT_TRUE(std::ranges::all_of(ids, admits));
          for (const uint64_t id : ids) hits += std::ranges::count(truth, id);
          wanted += truth.size();
        }
      }
    }
    EXPECT_GE(hits, 0.95 * wanted);
  }
};

TEST_F(Filtered, GivesKOrAllAdmittedAtEveryShare) {
  for (const uint64_t admitted : {5000, 1000, 100, 10, 2, 0}) {
    SCOPED_TRACE(admitted);
    ExpectRecall([=](uint64_t id) { return id < admitted; });
  }
}

TEST_F(Filtered, FindsTheAdmittedWhenAllLieOnOneSide) {
  ExpectRecall([](uint64_t id) { return Data()[id][0] > 0; });
}

TEST_F(Filtered, TraversesForManyAndScansForFew) {
  SearchStats stats;
  for (const Filter& filter : FiltersFor([](uint64_t id) { return id % 2 == 0; })) {
    ASSERT_OK(Built().Search(Data()[0], {.stats = &stats, .filter = &filter}));
    EXPECT_LT(stats.distance_computations, 1000);
  }
  for (const Filter& filter : FiltersFor([](uint64_t id) { return id < 20; })) {
    ASSERT_OK(Built().Search(Data()[0], {.stats = &stats, .filter = &filter}));
    EXPECT_EQ(stats.distance_computations, 20);
  }
}

TEST_F(Filtered, APredicateMayReadTheIndex) {
  const Filter filter = Filter::Where([](uint64_t id) { return Built().Contains(id + 5000); });
  EXPECT_THAT(IdsOf(Built().Search(Data()[9000], {.filter = &filter})),
              testing::Each(testing::Lt(5000)));
}

TEST_F(Filtered, PagesGoOnWithoutStartingOver) {
  SearchStats stats;
  ASSERT_OK_AND_ASSIGN(Explorer explorer, Built().ExploreInPages(7, {.stats = &stats}));
  const std::vector<uint64_t> truth = Truth(7, [](uint64_t id) { return id != 7; });
  std::set<uint64_t> seen;
  size_t distances = 0;
  for (size_t page = 1; page <= 10; ++page) {
    for (const uint64_t id : IdsOf(explorer.Next(100))) seen.insert(id);
    distances += stats.distance_computations;
    ASSERT_EQ(seen.size(), 100 * page);
    const auto found = std::count_if(truth.begin(), truth.begin() + 100 * page,
                                     [&](uint64_t id) { return seen.contains(id); });
    EXPECT_GE(found, 99 * page);
  }
  ASSERT_OK(Built().Explore(7, {.k = 1000, .stats = &stats}));
  EXPECT_LT(distances, 1.1 * stats.distance_computations);
}

TEST_F(Filtered, PagesGiveEachAdmittedIdOnceAndThenEnd) {
  for (const uint64_t step : {2, 50}) {
    const auto admits = [=](uint64_t id) { return id % step == 0; };
    const Filter filter = Filter::Where(admits);
    ASSERT_OK_AND_ASSIGN(Explorer explorer, Built().ExploreInPages(0, {.filter = &filter}));
    std::vector<uint64_t> all;
    for (std::vector<uint64_t> page; !(page = IdsOf(explorer.Next(90))).empty();) {
      all.insert(all.end(), page.begin(), page.end());
    }
    std::vector<uint64_t> truth = Truth(0, [&](uint64_t id) { return id != 0 && admits(id); });
    std::ranges::sort(all);
    std::ranges::sort(truth);
    EXPECT_EQ(all, truth);
  }
}

TEST_F(Filtered, AllPagesTogetherScoreAndTestEachVectorAFewTimesAtMost) {
  for (const uint64_t step : {1, 3, 100}) {
    size_t calls = 0;
    const Filter filter = Filter::Where([&](uint64_t id) { return ++calls > 0 && id % step == 0; });
    SearchStats stats;
    ASSERT_OK_AND_ASSIGN(Explorer explorer,
                         Built().ExploreInPages(0, {.stats = &stats, .filter = &filter}));
    size_t distances = 0;
    while (!explorer.Next(10)->empty()) distances += stats.distance_computations;
    EXPECT_LE(distances, Data().size());
    EXPECT_LE(calls, 4 * Data().size());
  }
}

TEST_F(Filtered, APageIsNotLostWhereverTheFilterThrows) {
  size_t calls = 0;
  size_t fatal = 0;
  const Filter filter = Filter::Where([&](uint64_t) { return ++calls != fatal ? true : throw 1; });
  const std::vector<uint64_t> page = IdsOf(Built().ExploreInPages(0, {.filter = &filter})->Next(5));
  for (const size_t call : {size_t{1}, calls / 2, calls}) {
    ASSERT_OK_AND_ASSIGN(Explorer explorer, Built().ExploreInPages(0, {.filter = &filter}));
    calls = 0;
    fatal = call;
    EXPECT_THROW(explorer.Next(5).IgnoreError(), int);
    EXPECT_EQ(IdsOf(explorer.Next(5)), page);
  }
}

TEST(Pages, OutlastChangesToTheIndex) {
  const TestData line = {1, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}};
  Index index = Build(line, {.degree = 4});
  EXPECT_THAT(index.ExploreInPages(12), FailsWith("no id 12"));
  ASSERT_OK_AND_ASSIGN(Explorer explorer, index.ExploreInPages(0, {.eps = 1}));
  EXPECT_THAT(IdsOf(explorer.Next(3)), testing::ElementsAre(1, 2, 3));
  ASSERT_OK(index.RemoveBatch(std::vector<uint64_t>{2, 5}));
  ASSERT_OK(index.Add(99, std::vector<float>{0.5f}));
  EXPECT_THAT(IdsOf(explorer.Next(3)), testing::ElementsAre(99, 4, 6));
  ASSERT_OK(index.Remove(0));
  EXPECT_THAT(explorer.Next(1), FailsWith("no id 0"));
}

TEST(FilteredCopies, AreFollowedUntilEnoughAreAdmitted) {
  TestData data = TestData::Uniform(12000, 4, 2);
  for (size_t i = 4; i < 4 * 3000; ++i) data.values[i] = data.values[i % 4];
  const Index index = Build(data, {.degree = 8});
  const Filter few = Filter::Where([](uint64_t id) { return id >= 3000 || id % 100 == 0; });
  const std::vector<Neighbor> found = index.Search(data[0], {.filter = &few}).value();
  ASSERT_EQ(found.size(), 10);
  EXPECT_EQ(found.back().distance, 0);
}

}  // namespace
}  // namespace creg
