#include "experiments/harness/churn.h"

#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

TEST(Churn, GoesToTheOtherHalfAndBackInSlicesThatCoverIt) {
  Churn churn = {.pool = {}, .slices = 3, .turnovers = 2};
  churn.pool.base_count = 20;
  const std::vector<std::array<size_t, 3>> there_and_back = {{0, 10, 3}, {3, 13, 3}, {6, 16, 4},
                                                             {10, 0, 3}, {13, 3, 3}, {16, 6, 4}};
  EXPECT_EQ(churn.Schedule(), there_and_back);

  churn.turnovers = 4;
  const std::vector<std::array<size_t, 3>> twice = churn.Schedule();
  ASSERT_EQ(twice.size(), 12);
  EXPECT_EQ(std::vector(twice.begin() + 6, twice.end()), there_and_back);
}

}  // namespace
}  // namespace creg::experiments
