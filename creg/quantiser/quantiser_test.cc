#include "creg/base/testing.h"
#include "creg/quantiser/choice.h"
#include "creg/simd.h"
#include "creg/testing/test_data.h"

namespace creg {
namespace {

TEST(ScalarQuantiser, EstimatesDistancesAtEveryLevel) {
  for (const auto& [bits, dimension] : {std::pair(8u, 100), {8, 128}, {4, 100}, {4, 1152}}) {
    const TestData data = TestData::Clustered(50, dimension, 1, 1, 3);
    for (const Metric metric : {Metric::kL2, Metric::kInnerProduct}) {
      ScalarQuantiser codes({data.dimension, metric, bits});
      ASSERT_OK(codes.Fit(data.values));
      ASSERT_OK(codes.Allocate(data.size()));
      for (size_t row = 0; row < data.size(); ++row) codes.Encode(row, data[row].data());
      for (const SimdLevel level : {SimdLevel::kScalar, SimdLevel::kAvx2, SimdLevel::kAvx512}) {
        if (!ForceSimdLevel(level).ok()) continue;
        QueryBuffer buffer;
        const ScalarQuantiser::CodedQuery query = codes.Prepare(data[0].data(), buffer);
        for (Vertex vertex = 1; vertex < data.size(); ++vertex) {
          float estimate = 0;
          codes.Estimate(query, {{&vertex, 1}}, &estimate);
          EXPECT_NEAR(estimate, TestData::Distance(metric, data[0], data[vertex]),
                      std::sqrt(dimension) * (bits == 8 ? 0.02 : 0.4));
        }
      }
    }
  }
}

TEST(ChooseCodeBits, TakesFourWhereTwoProbesInThreeHaveFarNeighbors) {
  const auto choice = [](size_t dimension, const std::vector<float>& neighbor_distances) {
    return ChooseCodeBits({dimension, Metric::kL2, TestData::Uniform(300, dimension, 1).values,
                           TestData::Uniform(3, dimension, 2).values, neighbor_distances});
  };
  EXPECT_EQ(choice(256, {150, 150, 1}), 4);
  EXPECT_EQ(choice(256, {150, 1, 1}), 8);
  EXPECT_EQ(choice(255, {150, 150, 150}), 8);
}

}  // namespace
}  // namespace creg
