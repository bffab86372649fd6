// Readers beside a writer. .ci/run also runs this under ThreadSanitizer.

#include <atomic>
#include <set>
#include <thread>

#include "creg/internal/test_index.h"

namespace creg {
namespace {

constexpr uint64_t kLasting = 50;  // The ids below it are never removed.
constexpr uint64_t kSize = 300;
constexpr uint64_t kSlice = 20;
constexpr size_t kResults = 20;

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

  void Read(uint64_t seed) {
    const Filter even =
        Filter::Where([&](uint64_t id) { return id % 2 == 0 && index_.Contains(0); });
    for (Random random(seed); !done_ && !HasFailure(); ++queries_) {
      const size_t row = random.Below(kLasting);
      Check(row, [&] { return index_.Search(data_[row], {.k = kResults}); });
      Check(row, [&] { return index_.Explore(row, {.k = kResults}); });
      Check(row, [&] { return index_.Search(data_[row], {.k = kResults, .filter = &even}); });
      ASSERT_OK_AND_ASSIGN(Explorer explorer, index_.ExploreInPages(row));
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
  std::atomic<bool> done_ = false;
};

TEST_P(Live, ReadersGetKValidResultsWhileTheIndexChanges) {
  {
    std::vector<std::jthread> threads(3);
    for (size_t i = 0; i < threads.size(); ++i) threads[i] = std::jthread([=, this] { Read(i); });
    threads.emplace_back([&] {
      while (!done_) index_.Refine(20);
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
  EXPECT_EQ(index_.size(), kSize);
  ExpectSound(index_);
  ExpectSound(Index::Load(TestPath("index")).value());
}

INSTANTIATE_TEST_SUITE_P(WithAndWithoutCodesAndLocalSwaps, Live, testing::Bool());

}  // namespace
}  // namespace creg
