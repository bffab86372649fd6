// Readers beside a writer. .ci/run also runs this under ThreadSanitizer.

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <future>
#include <set>
#include <thread>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

constexpr uint64_t kLasting = 50;  // The ids below it are never removed.
constexpr uint64_t kSize = 300;
constexpr uint64_t kSlice = 20;
constexpr size_t kResults = 20;
constexpr float kEps = 0.1f;  // With no effort named, so small an index would be scanned.

class Live : public testing::TestWithParam<bool> {
 protected:
  void Check(size_t row, const std::function<absl::StatusOr<std::vector<Neighbor>>()>& query) {
    const uint64_t gone = gone_;
    const absl::StatusOr<std::vector<Neighbor>> found = query();
    ASSERT_OK(found);
    std::set<uint64_t> ids;
    for (const Neighbor& one : *found) {
      ASSERT_TRUE(one.id < kLasting || (one.id >= gone && one.id < data_.size())) << one.id;
      ASSERT_NEAR(one.distance, TestData::Distance(Metric::kL2, data_[row], data_[one.id]), 1e-4);
      ids.insert(one.id);
    }
    ASSERT_EQ(ids.size(), kResults);
  }

  // A lasting vector that is nearer than the last result belongs among the results.
  void CountRecall(size_t row) {
    SearchStats stats;
    const std::vector<Neighbor> found = *index_.Search(data_[row], {.eps = 0.3f, .stats = &stats});
    scans_ += stats.distance_computations > 2 * kSize;
    for (uint64_t id = 0; id < kLasting; ++id) {
      if (TestData::Distance(Metric::kL2, data_[row], data_[id]) >= found.back().distance) continue;
      ++wanted_;
      hits_ += std::ranges::count(found, id, &Neighbor::id);
    }
  }

  void Read(uint64_t seed) {
    const Filter even =
        Filter::Where([&](uint64_t id) { return id % 2 == 0 && index_.Contains(0); });
    for (Random random(seed); !done_ && !HasFailure(); ++queries_) {
      const size_t row = random.Below(kLasting);
      Check(row, [&] { return index_.Search(data_[row], {.k = kResults, .eps = kEps}); });
      Check(row, [&] { return index_.Explore(row, {.k = kResults, .eps = kEps}); });
      CountRecall(row);
      Check(row, [&] {
        return index_.Search(data_[row], {.k = kResults, .eps = kEps, .filter = &even});
      });
      ASSERT_OK_AND_ASSIGN(Explorer explorer, index_.ExploreInPages(row, {.eps = kEps}));
      for (int page = 0; page < 2; ++page) Check(row, [&] { return explorer.Next(kResults); });
    }
  }

  void ReplaceSlice(uint64_t first) {
    std::vector<uint64_t> ids(kSlice);
    std::iota(ids.begin(), ids.end(), first);
    const std::span vectors(data_[first].data(), kSlice * data_.dimension);
    ASSERT_OK(index_.AddBatch(ids, vectors, {.threads = 1 + first / kSlice % 2}));
    for (uint64_t i = 0; i < kSlice; ++i) {
      ASSERT_OK(index_.Remove(gone_));
      ++gone_;
    }
  }

  const TestData data_ = TestData::Uniform(1100, 20, 1);
  Index index_ = Build({20, {data_.values.begin(), data_.values.begin() + 20 * kSize}},
                       {.degree = 8,
                        .codes = GetParam() ? Codes::kAuto : Codes::kNone,
                        .local_refinement = GetParam()});
  std::atomic<uint64_t> gone_ = kLasting;  // The other ids below it have been removed.
  std::atomic<size_t> queries_ = 0;
  std::atomic<size_t> wanted_ = 0;
  std::atomic<size_t> hits_ = 0;
  std::atomic<size_t> scans_ = 0;
  std::atomic<bool> done_ = false;
};

TEST_P(Live, ReadersGetKValidResultsWhileTheIndexChanges) {
  {
    std::vector<std::jthread> threads(3);
    for (size_t i = 0; i < threads.size(); ++i) threads[i] = std::jthread([=, this] { Read(i); });
    threads.emplace_back([&] {
      while (!done_) index_.RefineWith({20, 2}).IgnoreError();
    });
    for (uint64_t first = kSize; first < data_.size() && !HasFailure(); first += kSlice) {
      const size_t before = queries_;
      ReplaceSlice(first);
      if (first % 200 == 0) {
        EXPECT_OK(index_.Save(TestPath("index")));
      }
      while (queries_ == before && !HasFailure()) std::this_thread::yield();
    }
    done_ = true;
  }
  EXPECT_GE(hits_, 0.97 * wanted_);
  EXPECT_EQ(scans_, 0);
  EXPECT_EQ(index_.size(), kSize);
  ExpectSound(index_);
  ExpectSound(Index::Load(TestPath("index")).value());
}

INSTANTIATE_TEST_SUITE_P(WithAndWithoutCodesAndLocalSwaps, Live, testing::Bool());

// The writer calibrates, learns entries, fits the graph, and outgrows the sphere of its lift.
TEST(LiveTuning, ReadersKeepTheirRecall) {
  TestData data = TestData::Clustered(1900, 8, 30, 0.1f, 2);
  for (size_t i = 1800 * 8; i < data.values.size(); ++i) data.values[i] *= 1.1f;
  const TestData queries = TestData::Uniform(640, 8, 3);
  Index index = Build({8, {data[0].data(), data[1100].data()}},
                      {.metric = Metric::kInnerProduct, .degree = 8, .extend_eps = 0});
  const std::vector<uint64_t> rows = data.RowNumbers();
  const Filter lasting = Filter::Only(std::span(rows).first(1100));
  std::vector<std::vector<Neighbor>> truth =
      *index.SearchBatch(Vectors(queries.values), {.exact = true});
  std::atomic<size_t> wanted = 0;
  std::atomic<size_t> hits = 0;
  const auto read = [&](const std::stop_token& stop) {
    for (size_t row = 0; row == 0 || !stop.stop_requested(); ++row) {
      const std::span<const float> query = queries[row % queries.size()];
      const std::vector<Neighbor> found = *index.Search(query, {.filter = &lasting});
      for (const Neighbor& one : truth[row % queries.size()]) {
        hits += std::ranges::count(found, one.id, &Neighbor::id);
        ++wanted;
      }
      EXPECT_EQ(index.Search(query, {.recall = 0.8})->size(), 10);
    }
  };
  {
    const std::jthread first(read);
    const std::jthread second(read);
    ASSERT_OK(index.RefineWith({640, 2, nullptr, Vectors(queries.values)}));
    for (uint64_t id = 1100; id < data.size(); ++id) ASSERT_OK(index.Add(id, data[id]));
    ASSERT_OK(index.RemoveBatch(std::span(rows).subspan(1100)));
  }
  EXPECT_GE(hits, 0.9 * wanted);
  ExpectSound(index);
}

TEST(LiveReplacement, NoQueryFindsAnIdMissingOrTwice) {
  // The ids are hashed, and all versions of a vector lie together, far from those of other ids.
  constexpr uint64_t kCount = 40;
  constexpr uint64_t kFirst = 1000000;
  const auto vector_of = [](uint64_t id, uint64_t version) {
    return std::vector<float>{100.0f * (id - kFirst), 0.001f * version, 0.001f * version};
  };
  Index index = Index::Create({.dimension = 3, .degree = 6}).value();
  for (uint64_t id = kFirst; id < kFirst + kCount; ++id) ASSERT_OK(index.Add(id, vector_of(id, 0)));
  const std::vector<uint64_t> all = index.Ids();
  const Filter first_ten = Filter::Only(std::span(all).first(10));
  std::atomic<size_t> queries = 0;
  const std::jthread reader([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); ++queries) {
      const uint64_t id = kFirst + queries % 3;
      const absl::StatusOr<std::vector<float>> stored = index.Get(id);
      ASSERT_OK(stored);
      ASSERT_TRUE((*stored)[1] == (*stored)[2] && index.size() == kCount && index.Ids() == all);
      for (const bool exact : {false, true}) {
        const std::vector<uint64_t> found =
            IdsOf(index.Search(*stored, {.k = 5, .eps = kEps, .exact = exact}));
        ASSERT_EQ(std::set(found.begin(), found.end()).size(), 5);
        ASSERT_TRUE(!exact || found[0] == id);
      }
      ASSERT_THAT(IdsOf(index.Explore(id, {.eps = kEps})), testing::Each(testing::Ne(id)));
      ASSERT_THAT(index.AdjacentIds(id).value(), testing::Each(testing::Ne(id)));
      ASSERT_EQ(
          index.ExploreInPages(all.back(), {.eps = kEps, .filter = &first_ten})->Next(99)->size(),
          10);
    }
  });
  for (uint64_t version = 1; (version < 1000 || queries < 300) && !HasFailure(); ++version) {
    const uint64_t id = kFirst + version % 3;
    ASSERT_OK(index.AddBatch({&id, 1}, vector_of(id, version % 1000), {.replace = true}));
  }
}

// Holds a thread inside a call to the index, by way of that call's callback.
class HeldCall {
 public:
  explicit HeldCall(const std::function<void(const std::function<bool(uint64_t)>&)>& call)
      : thread_([this, call] {
          call([this](uint64_t) {
            if (!std::exchange(was_inside_, true)) inside_.set_value();
            may_leave_.wait();
            return true;
          });
        }) {
    inside_.get_future().wait();
  }
  ~HeldCall() { leave_.set_value(); }

 private:
  bool was_inside_ = false;
  std::promise<void> inside_;
  std::promise<void> leave_;
  std::future<void> may_leave_ = leave_.get_future();
  std::jthread thread_;
};

class Held : public testing::Test {
 protected:
  HeldCall HoldAQuery() {
    return HeldCall([this](const auto& hold) {
      const Filter filter = Filter::Where(hold);
      EXPECT_EQ(IdsOf(index_.Search(data_[0], {.k = 1, .eps = 1, .filter = &filter})).size(), 1);
    });
  }

  HeldCall HoldAnAddition() {
    return HeldCall([this](const auto& hold) {
      EXPECT_OK(index_.AddBlock({Vectors(data_.values)}, {.progress = hold}));
    });
  }

  static bool HoldsInAChild(const std::function<bool()>& check) {
    const pid_t child = fork();
    if (child == 0) {
      alarm(60);
      _exit(check() ? 0 : 1);
    }
    int end = 0;
    return waitpid(child, &end, 0) == child && end == 0;
  }

  const TestData data_ = TestData::Uniform(300, 20, 2);
  Index index_ = Build(data_, {.degree = 8, .codes = Codes::kAuto});
};

TEST_F(Held, AQueryHoldsUpNoWriterEvenWhileTheIndexIsLaidOutAnew) {
  const HeldCall query = HoldAQuery();
  for (int i = 0; i < 4; ++i) ASSERT_OK(index_.AddBlock({Vectors(data_.values)}));
  ASSERT_OK(index_.RemoveBatch(data_.RowNumbers()));
  ASSERT_OK(index_.Compact());
  EXPECT_EQ(index_.size(), 1200);
}

TEST_F(Held, AWriterHoldsUpNoQueryAndShowsNoVectorThatLacksItsEdges) {
  const HeldCall addition = HoldAnAddition();
  EXPECT_EQ(index_.Search(data_[0], {.k = 1000})->size(), 300);
  EXPECT_FALSE(index_.Contains(300));
}

TEST_F(Held, AChildForkedBesideAQueryCanChangeItsCopy) {
  const HeldCall query = HoldAQuery();
  EXPECT_TRUE(HoldsInAChild([&] {
    return index_.AddBlock({Vectors(data_.values)}).ok() && index_.Save(TestPath("child")).ok();
  }));
}

TEST_F(Held, AChildForkedBesideAWriterCanSearchAndIsToldThatItCannotWrite) {
  const HeldCall addition = HoldAnAddition();
  EXPECT_TRUE(HoldsInAChild([&] {
    return index_.Search(data_[0])->size() == 10 && absl::IsFailedPrecondition(index_.Remove(0)) &&
           absl::IsFailedPrecondition(index_.Save(TestPath("child")));
  }));
}

TEST_F(Held, AWriteFromTheCallbackOfAWriteIsRefused) {
  absl::Status inner;
  ASSERT_OK(index_.AddBlock({Vectors(data_.values)}, {.progress = [&](size_t) {
                              inner = index_.Remove(0);
                              return true;
                            }}));
  EXPECT_THAT(inner, FailsWith("from a callback"));
}

}  // namespace
}  // namespace creg
