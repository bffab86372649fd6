#include "baselines/algorithm.h"
#include "baselines/testing.h"

namespace creg::baselines {
namespace {

using ::testing::ElementsAre;

TEST(Scan, ReadsItsFractionOfTheBaseAndAtLeastKRows) {
  Vectors line;
  for (int row = 0; row < 100; ++row) line.push_back({static_cast<float>(row)});
  ASSERT_OK_AND_ASSIGN(const VectorFile base, FileOf(line));
  const AlgorithmType& type = RegisteredTypes().at("scan");
  ASSERT_OK_AND_ASSIGN(const auto scan,
                       BuildAndLoad(type, {base, Metric::kL2, 0, Parameters(type.build)}));

  SearchStats stats;
  scan->SetEffort(0.29);
  EXPECT_THAT(Find(*scan, line.back(), 3, &stats), ElementsAre(28, 27, 26));
  EXPECT_EQ(stats.distance_computations, 29);
  scan->SetEffort(0);
  EXPECT_THAT(Find(*scan, line.back(), 3), ElementsAre(2, 1, 0));
  scan->SetEffort(1);
  EXPECT_THAT(Find(*scan, line.back(), 3), ElementsAre(99, 98, 97));
}

}  // namespace
}  // namespace creg::baselines
