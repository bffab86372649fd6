#include "experiments/harness/sweep.h"

#include <cmath>

#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

// An algorithm whose misses shrink by a tenth per rung, and whose small sample is off by `bias`.
struct Model {
  double RecallAt(size_t rung) const { return ceiling - first_miss * std::pow(0.9, rung); }

  std::set<size_t> Run(double lowest_recall, size_t rungs = 500) {
    const auto probe = [this](double error) {
      return [this, error](size_t rung) -> absl::StatusOr<Probe> {
        highest_tried = std::max(highest_tried, rung);
        return Probe{std::min(1.0, RecallAt(rung) + error), std::pow(1.06, rung)};
      };
    };
    return Sweep({rungs, lowest_recall, highest_recall, probe(bias), probe(0)}).value();
  }

  bool Brackets(const std::set<size_t>& rungs, double recall) const {
    return std::ranges::any_of(rungs, [&](size_t rung) {
      return RecallAt(rung) < recall && rungs.contains(rung + 1) && RecallAt(rung + 1) >= recall;
    });
  }

  double first_miss = 0.7;
  double ceiling = 1;
  double highest_recall = 1;
  double bias = 0;
  size_t highest_tried = 0;
};

TEST(Sweep, BracketsBothTargetsThoughTheSampleErrs) {
  for (const double bias : {-0.004, 0.0, 0.004}) {
    Model model = {.bias = bias};
    const std::set<size_t> rungs = model.Run(0.95);
    EXPECT_TRUE(model.Brackets(rungs, 0.95) && model.Brackets(rungs, 0.99)) << bias;
    EXPECT_GT(model.RecallAt(*rungs.rbegin()), 0.995);
    EXPECT_LE(rungs.size(), 10);
    EXPECT_LT(model.highest_tried, 130);
  }
}

TEST(Sweep, SpansAWideRangeFromTheFirstRung) {
  Model model;
  const std::set<size_t> rungs = model.Run(0);
  double previous = model.RecallAt(0);
  EXPECT_EQ(*rungs.begin(), 0);
  for (const size_t rung : rungs) {
    EXPECT_LT(model.RecallAt(rung) - previous, 0.2);
    previous = model.RecallAt(rung);
  }
  EXPECT_GT(previous, 0.999);
}

TEST(Sweep, GoesBeyondNearlyExactOnlyWhereTheRangeSaysSo) {
  Model open;
  EXPECT_LT(open.RecallAt(*open.Run(0.95).rbegin()), 0.9996);
  Model asked = {.highest_recall = 0.9999};
  EXPECT_GE(asked.RecallAt(*asked.Run(0.95).rbegin()), 0.9999);
}

TEST(Sweep, ACurveThatStartsAboveKeepsItsFirstRung) {
  EXPECT_EQ(*Model{.first_miss = 0.004}.Run(0.95).begin(), 0);
}

TEST(Sweep, GivesUpOnAPlateauAndStillDrawsACurve) {
  Model model = {.ceiling = 0.9};
  EXPECT_GE(model.Run(0.95).size(), 3);
  EXPECT_LT(model.highest_tried, 130);
}

TEST(Sweep, OneRungIsOnePoint) { EXPECT_THAT(Model().Run(0.95, 1), testing::ElementsAre(0)); }

}  // namespace
}  // namespace creg::experiments
