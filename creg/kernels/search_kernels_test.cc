#include "creg/kernels/search_kernels.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/testing.h"
#include "creg/simd.h"

namespace creg {
namespace {

class Bookkeeping : public testing::TestWithParam<SimdLevel> {
 protected:
  void SetUp() override {
    if (!ForceSimdLevel(GetParam()).ok()) GTEST_SKIP() << "this CPU lacks it";
  }

  Random random_{1};
};

TEST_P(Bookkeeping, InsertsIntoShortAndLongLists) {
  constexpr size_t kKeys = 700;
  std::vector<int64_t> storage(kSortedKeysGuard + kKeys + 1, std::numeric_limits<int64_t>::min());
  int64_t* const keys = storage.data() + kSortedKeysGuard;
  std::vector<int64_t> expected;
  for (size_t count = 0; count < kKeys; ++count) {
    // Some keys are the lowest so far, and many are equal.
    const auto key = static_cast<int64_t>(count % 50 == 0 ? -count : random_.Below(300));
    const auto place = expected.insert(std::ranges::upper_bound(expected, key), key);
    ASSERT_EQ(ActiveSearchKernels().insert_sorted(key, keys, count), place - expected.begin());
    ASSERT_TRUE(std::equal(expected.begin(), expected.end(), keys));
  }
}

TEST_P(Bookkeeping, SiftsOnlyTheValuesThatItIsGiven) {
  for (size_t count = 0; count < 70; ++count) {
    std::vector<float> values(count + kSiftOverrun, -1);
    std::vector<uint32_t> expected;
    for (uint32_t i = 0; i < count; ++i) {
      values[i] = static_cast<float>(random_.Below(4));
      if (values[i] < 2) expected.push_back(i);
    }
    std::vector<uint32_t> found(count + kSiftOverrun);
    found.resize(ActiveSearchKernels().positions_below(2, values.data(), count, found.data()));
    EXPECT_EQ(found, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(All, Bookkeeping,
                         testing::Values(SimdLevel::kScalar, SimdLevel::kAvx2, SimdLevel::kAvx512));

}  // namespace
}  // namespace creg
