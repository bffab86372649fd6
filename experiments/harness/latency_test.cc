#include "experiments/harness/latency.h"

#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

TEST(Quantiles, AreLinearBetweenRanks) {
  EXPECT_THAT(Quantiles({30, 10, 20}, {0, 0.75, 1}), testing::ElementsAre(10, 25, 30));
}

}  // namespace
}  // namespace creg::experiments
