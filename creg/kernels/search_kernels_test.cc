#include "creg/kernels/search_kernels.h"

#include <algorithm>
#include <array>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/testing.h"
#include "creg/kernels/row_kernels.h"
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

TEST_P(Bookkeeping, KeepsTheLeastOfAStreamSorted) {
  for (const size_t length : {1, 10, 16, 17, 100, 129, 700}) {
    alignas(kCacheLineBytes) std::array<float, 704> list;
    list.fill(kUnbounded);
    std::vector<float> expected(length, kUnbounded);
    for (int round = 0; round < 500; ++round) {
      std::vector<float> values(random_.Below(6));
      // Some values are the lowest so far, and many are equal.
      for (float& value : values) value = round % 50 == 0 ? -round : 1.0f * random_.Below(300) - 99;
      ActiveSearchKernels().insert_sorted(values, list.data(), length);
      for (const float value : values) {
        expected.insert(std::ranges::upper_bound(expected, value), value);
        expected.pop_back();
      }
      ASSERT_TRUE(std::equal(expected.begin(), expected.end(), list.begin())) << length;
    }
  }
}

TEST_P(Bookkeeping, FindsTheFirstOfTheLeast) {
  for (size_t count = 0; count <= 5 * kValuesPerGroup; ++count) {
    alignas(kCacheLineBytes) std::array<float, 5 * kValuesPerGroup> values;
    values.fill(kUnbounded);
    for (float& value : std::span(values).first(count)) value = 1.0f * random_.Below(80) - 9;
    EXPECT_EQ(ActiveSearchKernels().position_of_least(values.data(), count),
              std::ranges::min_element(values) - values.begin());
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

INSTANTIATE_TEST_SUITE_P(All, Bookkeeping, testing::ValuesIn(kSimdLevels));

}  // namespace
}  // namespace creg
