#include "creg/search/distance_histogram.h"

#include <array>
#include <cmath>
#include <functional>

#include "creg/base/random.h"
#include "creg/base/testing.h"

namespace creg {
namespace {

constexpr size_t kK = 500;

// Feeds it as a search would, and returns by how many ranks its limit is too high at the end.
size_t SurplusAfter(const std::function<float(size_t)>& distance_at) {
  DistanceHistogram histogram;
  histogram.Reset(kK);
  std::vector<float> all;
  const auto within_limit = [&] {
    return std::ranges::count_if(all, [&](float one) { return one <= histogram.limit(); });
  };
  while (all.size() < 12 * kK) {
    const float before = histogram.limit();
    std::vector<float> batch;
    for (int i = 0; i < 7; ++i) {
      if (all.emplace_back(distance_at(all.size())) < before) batch.push_back(all.back());
    }
    if (!batch.empty()) histogram.Add(batch);
    EXPECT_LE(histogram.limit(), before);
    EXPECT_EQ(histogram.limit() == kUnbounded, all.size() < kK);
    EXPECT_GE(within_limit(), std::min(kK, all.size()));
  }
  std::ranges::sort(all);
  return std::ranges::lower_bound(all, histogram.limit()) -
         std::ranges::lower_bound(all, all[kK - 1]);
}

TEST(DistanceHistogram, StaysWithinAFewRanksOfTheKth) {
  Random random(1);
  const std::array<std::function<float(size_t)>, 7> streams = {
      [&](size_t) { return std::pow(random.Uniform(), 0.1f); },
      [&](size_t i) { return -static_cast<float>(i); },
      [&](size_t i) { return random.Uniform() * (i < 2 * kK ? 1e30f : 1e-20f); },
      [&](size_t i) { return i == 3 ? 0 : 1000 + random.Uniform(); },
      [&](size_t i) { return i == 3 ? -kUnbounded : random.Uniform(); },
      [&](size_t i) { return i % 40 == 0 ? 1e4f : 1 + random.Uniform() / 10; },
      [&](size_t i) { return i == 3 ? 1e30f : random.Uniform(); }};
  for (size_t i = 0; i < streams.size(); ++i) EXPECT_LE(SurplusAfter(streams[i]), kK / 25) << i;
}

TEST(DistanceHistogram, IsExactAmongFewDistinctDistances) {
  Random random(2);
  EXPECT_EQ(SurplusAfter([](size_t) { return 7; }), 0);
  EXPECT_EQ(SurplusAfter([&](size_t) { return random.Below(20); }), 0);
  EXPECT_EQ(SurplusAfter([&](size_t i) { return i < 2 * kK ? 1e-44f : 0; }), 0);
}

}  // namespace
}  // namespace creg
