#include "creg/quantiser/quantiser.h"

#include "creg/base/testing.h"
#include "creg/quantiser/choice.h"
#include "creg/quantiser/code_cost.h"
#include "creg/quantiser/principal_axes.h"
#include "creg/quantiser/rotated_coder.h"
#include "creg/quantiser/scalar_coder.h"
#include "creg/simd.h"
#include "creg/testing/test_data.h"

namespace creg {
namespace {

PrincipalAxes AxesOf(const TestData& data, size_t count, size_t threads = 1) {
  ThreadTeam team(threads);
  return PrincipalAxes::Of(data.values, data.dimension, count, team);
}

Quantiser Fitted(const TestData& data, Metric metric, CodeShape shape) {
  if (shape.rotated == 0) {
    auto coder = std::make_unique<ScalarCoder>(data.dimension, metric, shape.bits);
    EXPECT_OK(coder->Fit(data.values));
    return {shape, std::move(coder)};
  }
  auto coder = std::make_unique<RotatedCoder>(
      RotatedCoder::Shape{data.dimension, metric, shape.bits, shape.rotated});
  EXPECT_OK(coder->Fit(AxesOf(data, shape.rotated), data.values));
  return {shape, std::move(coder)};
}

void ExpectEstimatesWithin(double tolerance, const TestData& data, CodeShape shape) {
  for (const Metric metric : {Metric::kL2, Metric::kInnerProduct}) {
    Quantiser codes = Fitted(data, metric, shape);
    ASSERT_OK(codes.Allocate(data.size()));
    for (size_t row = 0; row < data.size(); ++row) codes.Encode(row, data[row].data());
    for (const SimdLevel level : kSimdLevels) {
      if (!ForceSimdLevel(level).ok()) continue;
      QueryBuffer buffer;
      const Quantiser::Scorer score = codes.ScorerFor(data[0].data(), buffer);
      for (Vertex vertex = 0; vertex < data.size(); ++vertex) {
        float estimate = 0;
        score({{&vertex, 1}}, &estimate);
        ASSERT_NEAR(estimate, TestData::Distance(metric, data[0], data[vertex]), tolerance)
            << shape.bits << " bits, " << shape.rotated << " of " << data.dimension;
      }
    }
  }
}

TEST(ScalarCodes, EstimateDistancesAtEveryLevel) {
  for (const auto& [bits, dimension] : {std::pair(8u, 100), {8, 128}, {4, 100}, {4, 1152}}) {
    ExpectEstimatesWithin(std::sqrt(dimension) * (bits == 8 ? 0.02 : 0.4),
                          TestData::Clustered(50, dimension, 1, 1, 3), {bits});
  }
}

// Each tolerance is about five standard deviations of the error that so many bits leave.
TEST(RotatedCodes, EstimateDistancesAtEveryLevel) {
  for (const auto& [bits, error] : {std::pair(2u, 1.5), {4, 0.5}, {7, 0.15}}) {
    for (const uint32_t dimension : {17, 112, 301}) {
      ExpectEstimatesWithin(std::sqrt(dimension) * error,
                            TestData::Clustered(50, dimension, 1, 1, 3), {bits, dimension});
    }
  }
}

TEST(RotatedCodes, LoseLittleOfVectorsThatSpanFewDimensions) {
  const TestData data = TestData::OfRank(200, 300, 20, 1);
  ExpectEstimatesWithin(0.06 * TestData::Distance(Metric::kL2, data[0], data[1]), data, {7, 56});
}

TEST(PrincipalAxes, AreOrthonormalAndLeadWithTheWidestDirections) {
  TestData data = TestData::Uniform(500, 37, 1);
  for (size_t row = 0; row < data.size(); ++row) {
    data.values[row * 37 + 30] *= 100;
    data.values[row * 37 + 4] = 10 * data.values[row * 37 + 4] + 50;
  }
  data.values[9] = 1e12f;  // One outlier makes no axis.
  TestData copies = TestData::Clustered(10, 37, 1, 0, 1);
  for (const TestData& sample : {copies, data}) {
    const TestData axes = {37, AxesOf(sample, 37).axes};
    for (size_t i = 0; i < 37; ++i) {
      for (size_t j = 0; j <= i; ++j) {
        ASSERT_NEAR(-TestData::Distance(Metric::kInnerProduct, axes[i], axes[j]), i == j, 1e-4);
      }
    }
  }
  const PrincipalAxes found = AxesOf(data, 2);
  EXPECT_GT(std::abs(found.axes[30]), 0.99);
  EXPECT_NEAR(found.center[4], 50, 1);
  EXPECT_EQ(found.axes, AxesOf(data, 2, 2).axes);
}

CodeShape ChoiceFor(const TestData& data) {
  Space space(data.dimension, Metric::kL2);
  EXPECT_OK(space.Reserve(data.size()));
  for (size_t row = 0; row < data.size(); ++row) space.Append(data[row]);
  ThreadTeam team(1);
  const std::optional<Quantiser> chosen = QuantiseAsAsked(space, Codes::kAuto, team).value();
  return chosen ? chosen->shape() : CodeShape{};
}

TEST(CodeChoice, FollowsTheData) {
  EXPECT_EQ(ChoiceFor(TestData::OfRank(10000, 200, 12, 1)), (CodeShape{7, 56}));
  // Here a code of any few bits is the same for a whole cluster.
  EXPECT_EQ(ChoiceFor(TestData::Clustered(10000, 200, 70, 0.01f, 1)), CodeShape{8});
  EXPECT_EQ(ChoiceFor(TestData::OfRank(1000, 200, 12, 1)), CodeShape{8});
}

TEST(CodeCost, FavoursNibblesOnlyBeyondTheCacheAndWhileTheyAreFine) {
  const auto nibbles_over_bytes = [](double vectors, double noise) {
    return CodeCost{.vectors = vectors, .vector_lines = 128, .code_lines = 17, .work_per_line = 2}
               .At(noise) /
           CodeCost{.vectors = vectors, .vector_lines = 128, .code_lines = 33}.At(0);
  };
  EXPECT_GT(nibbles_over_bytes(3000, 0.1), 1);
  EXPECT_LT(nibbles_over_bytes(1e6, 0.1), 0.7);
  EXPECT_GT(nibbles_over_bytes(1e6, 0.5), 1);
}

TEST(CodeChoice, DoesNotTakeTiedDistancesForALackOfNoise) {
  TestData sparse = {300, std::vector<float>(10000 * 300)};
  Random random(1);
  for (size_t i = 0; i < 10000 * 2; ++i) sparse.values[i / 2 * 300 + random.Below(300)] = 1;
  EXPECT_EQ(ChoiceFor(sparse), CodeShape{8});
}

}  // namespace
}  // namespace creg
