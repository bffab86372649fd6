#include "experiments/harness/round.h"

#include <algorithm>

#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

TEST(QueriesOfLap, CoverEveryQueryAboutEquallyOften) {
  for (const size_t count : {1, 7, 100, 600, 1000, 5000}) {
    std::vector<int> times(1000);
    const size_t parts = std::max<size_t>(1, times.size() / count);
    for (size_t lap = 0; lap < 20 * parts; ++lap) {
      const QueryRange range = QueriesOfLap(lap, 0.3, count, times.size());
      ASSERT_GE(range.count, std::min(count, times.size()));
      ASSERT_LT(range.count, 2 * count);
      for (size_t i = 0; i < range.count; ++i) ++times.at(range.first + i);
    }
    EXPECT_GE(std::ranges::min(times), 17) << count;
    EXPECT_LE(std::ranges::max(times), 23) << count;
  }
}

TEST(OrderOfTurns, RepeatsALaneWithThreeOthersBetween) {
  const auto order = [](std::string_view lanes) {
    std::vector<bool> repeated;
    for (const char lane : lanes) repeated.push_back(lane == 'r');
    std::string turns;
    for (const size_t lane : OrderOfTurns(repeated)) turns += static_cast<char>('0' + lane);
    return turns;
  };
  EXPECT_EQ(order("....."), "01234");
  EXPECT_EQ(order("r.."), "012");
  EXPECT_EQ(order("r......."), "0123045607");
  EXPECT_EQ(order("......rr"), "0126734567");
  EXPECT_EQ(order(".....r"), "012345");
}

TEST(WarmUpBeside, TouchesNoTimedQueryUnlessAllAreTimed) {
  for (size_t first = 0; first < 10; ++first) {
    for (size_t count = 1; first + count <= 10; ++count) {
      const QueryRange warm_up = WarmUpBeside({first, count}, 4, 10);
      EXPECT_GE(warm_up.count, 1);
      EXPECT_LE(warm_up.first + warm_up.count, 10);
      const bool apart = warm_up.first + warm_up.count <= first || warm_up.first >= first + count;
      EXPECT_EQ(apart, count < 10);
    }
  }
}

}  // namespace
}  // namespace creg::experiments
