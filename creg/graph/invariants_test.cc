// Seeded property tests: what must hold after every single step.

#include <tuple>

#include "creg/base/testing.h"
#include "creg/graph/construction.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/properties.h"
#include "creg/graph/refinement.h"
#include "creg/internal/index_data.h"
#include "creg/internal/test_data.h"

namespace creg {
namespace {

enum class Input { kRandom, kClustered, kDuplicated, kIdentical, kTiny };

TestData Make(Input input, uint64_t seed) {
  switch (input) {
    case Input::kRandom:
      return TestData::Uniform(90, 5, seed);
    case Input::kClustered:
      return TestData::Clustered(90, 3, 6, 0.01f, seed);
    case Input::kDuplicated:
      return TestData::Clustered(90, 3, 7, 0, seed);
    case Input::kIdentical:
      return TestData::Clustered(40, 3, 1, 0, seed);
    case Input::kTiny:
      break;
  }
  return TestData::Uniform(10, 1, seed);
}

// A full row of distinct other vertices also means that there are no loops.
testing::AssertionResult IsSound(const IndexData& index) {
  if (!IsRegular(index.graph)) return testing::AssertionFailure() << "not regular";
  if (!IsSymmetric(index.graph)) return testing::AssertionFailure() << "not symmetric";
  if (!IsConnected(index.graph)) return testing::AssertionFailure() << "not connected";
  if (!WeightsAreDistances(index.graph, index.space)) {
    return testing::AssertionFailure() << "a weight is wrong";
  }
  return testing::AssertionSuccess();
}

std::string BytesOf(const Graph& graph) {
  const auto bytes = [](const auto& rows) {
    return std::string(reinterpret_cast<const char*>(rows.data()), rows.bytes());
  };
  return bytes(graph.neighbor_rows()) + bytes(graph.weight_rows());
}

class Invariants : public testing::TestWithParam<std::tuple<Input, Metric, int>> {
 protected:
  const uint64_t seed_ = std::get<2>(GetParam());
  const TestData data_ = Make(std::get<0>(GetParam()), seed_);
  IndexData index_{{.dimension = data_.dimension,
                    .metric = std::get<1>(GetParam()),
                    .degree = static_cast<uint32_t>(4 + 2 * (seed_ % 3)),
                    .scheme = static_cast<Scheme>(seed_ % 4),
                    .check_mrng = seed_ != 4,
                    .entry_vertices = 1,
                    .seed = seed_,
                    .local_refinement = seed_ % 2 == 0}};
};

TEST_P(Invariants, HoldAfterEveryInsertionAndRefinement) {
  for (uint64_t row = 0; row < data_.size(); ++row) {
    ASSERT_OK(index_.AppendVectors({&row, 1}, data_[row]));
    ASSERT_OK(index_.LinkVectors(1));
    ASSERT_TRUE(IsSound(index_)) << "after adding " << row;
    const double before = AverageNeighborDistance(index_.graph);
    RefineOnce(index_.space, index_.options, row, index_.graph);
    ASSERT_TRUE(IsSound(index_)) << "after refining " << row;
    ASSERT_LE(AverageNeighborDistance(index_.graph), before + 1e-12);
  }
}

TEST_P(Invariants, AnOptimizationGainsOrChangesNothing) {
  ASSERT_OK(index_.AppendVectors(data_.RowNumbers(), data_.values));
  ASSERT_OK(index_.graph.Reserve(data_.size()));
  AddMissingVerticesAtRandom(index_.space, seed_, index_.graph);
  ASSERT_TRUE(IsSound(index_));
  EdgeOptimizer optimizer(index_.space, index_.options, index_.graph);
  Random random(seed_);
  for (int step = 0; step < 150; ++step) {
    const std::string bytes = BytesOf(index_.graph);
    const double before = AverageNeighborDistance(index_.graph);
    const Vertex a = random.Below(data_.size());
    const Vertex b = index_.graph.neighbors(a)[random.Below(index_.graph.degree())];
    if (optimizer.Optimize(a, b) == EdgeOptimizer::Outcome::kUnchanged) {
      ASSERT_EQ(BytesOf(index_.graph), bytes);
    } else {
      ASSERT_TRUE(IsSound(index_));
      ASSERT_LE(AverageNeighborDistance(index_.graph), before + 1e-12);
    }
  }
}

TEST_P(Invariants, HoldAfterEveryRemovalDownToNone) {
  std::vector<uint64_t> ids = data_.RowNumbers();
  for (int round = 0; round < 2; ++round) {
    ASSERT_OK(index_.AppendVectors(data_.RowNumbers(), data_.values));
    ASSERT_OK(index_.LinkVectors(1));
    // Refined clusters hang by few edges, so that a removal often cuts the graph.
    for (uint64_t i = 0; i < 200; ++i) RefineOnce(index_.space, index_.options, i, index_.graph);
    Random(seed_).Shuffle(ids);
    for (size_t gone = 0; gone < ids.size(); ++gone) {
      const uint64_t id = round == 0 ? ids[gone] : index_.ids.IdOf(0);  // Vertex 0 is the entry.
      ASSERT_OK(index_.Remove({&id, 1}));
      ASSERT_EQ(index_.graph.size(), ids.size() - gone - 1);
      ASSERT_FALSE(index_.Contains(id));
      ASSERT_TRUE(IsSound(index_)) << "after removing " << gone;
    }
  }
}

TEST_P(Invariants, HoldAfterParallelConstruction) {
  ASSERT_OK(index_.AppendVectors(data_.RowNumbers(), data_.values));
  ASSERT_OK(index_.LinkVectors(3));
  EXPECT_TRUE(IsSound(index_));
}

INSTANTIATE_TEST_SUITE_P(
    Inputs, Invariants,
    testing::Combine(testing::Values(Input::kRandom, Input::kClustered, Input::kDuplicated,
                                     Input::kIdentical, Input::kTiny),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct),
                     testing::Range(0, 5)));

TEST(Refinement, TurnsARandomGraphIntoAGoodOne) {
  const TestData data = TestData::Uniform(300, 3, 1);
  for (const bool by_algorithm_5 : {true, false}) {
    IndexData index({.dimension = 3, .degree = 8, .refine_all_edges = by_algorithm_5});
    ASSERT_OK(index.AppendVectors(data.RowNumbers(), data.values));
    ASSERT_OK(index.graph.Reserve(data.size()));
    AddMissingVerticesAtRandom(index.space, 1, index.graph);
    const double at_random = AverageNeighborDistance(index.graph);
    for (uint64_t i = 0; i < 900; ++i) RefineOnce(index.space, index.options, i, index.graph);
    EXPECT_LT(AverageNeighborDistance(index.graph), at_random / 5);
    EXPECT_TRUE(IsSound(index));
  }
}

}  // namespace
}  // namespace creg
