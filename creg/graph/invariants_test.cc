// Seeded property tests: what must hold after every single step.

#include <set>
#include <tuple>

#include "creg/graph/edge_optimization.h"
#include "creg/graph/properties.h"
#include "creg/testing/test_graph.h"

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
testing::AssertionResult IsSound(const TestGraph& test) {
  if (!IsRegular(test.graph)) return testing::AssertionFailure() << "not regular";
  if (!IsSymmetric(test.graph)) return testing::AssertionFailure() << "not symmetric";
  if (!IsConnected(test.graph)) return testing::AssertionFailure() << "not connected";
  if (!WeightsAreDistances(test.graph, test.space)) {
    return testing::AssertionFailure() << "a weight is wrong";
  }
  return testing::AssertionSuccess();
}

std::vector<Vertex> SlotsOf(const auto& graph, size_t size) {
  std::vector<Vertex> slots;
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    std::ranges::copy(graph.neighbors(vertex), std::back_inserter(slots));
  }
  return slots;
}

// The eight seeds give every scheme both kinds of refinement.
class Invariants : public testing::TestWithParam<std::tuple<Input, Metric, int>> {
 protected:
  const uint64_t seed_ = std::get<2>(GetParam());
  const TestData data_ = Make(std::get<0>(GetParam()), seed_);
  TestGraph test_{
      data_,
      {.metric = std::get<1>(GetParam()),
       .degree = static_cast<uint32_t>(4 + 2 * (seed_ % 3)),
       .scheme = static_cast<Scheme>(seed_ % 4),
       .check_mrng = seed_ != 4,
       .entry_vertices = 1,
       .seed = seed_,
       .refinement = seed_ < 4 ? Refinement::kLocal : static_cast<Refinement>(2 + seed_ % 3)}};
  Graph& graph_ = test_.graph;
};

TEST_P(Invariants, HoldAfterEveryInsertionAndRefinement) {
  for (uint64_t row = 0; row < data_.size(); ++row) {
    test_.Insert();
    ASSERT_TRUE(IsSound(test_)) << "after adding " << row;
    const double before = AverageNeighborDistance(graph_);
    test_.Refine();
    ASSERT_TRUE(IsSound(test_)) << "after refining " << row;
    ASSERT_LE(AverageNeighborDistance(graph_), before + 1e-12);
  }
}

TEST_P(Invariants, AnOptimizationGainsOrChangesNothing) {
  test_.InsertAllAtRandom(seed_);
  ASSERT_TRUE(IsSound(test_));
  Random random(seed_);
  for (int step = 0; step < 100; ++step) {
    const double before = AverageNeighborDistance(graph_);
    const Vertex a = random.Below(data_.size());
    const Vertex b = graph_.neighbors(a)[random.Below(graph_.degree())];
    GraphDraft draft(graph_);
    if (EdgeOptimizer(test_.space, test_.refinement, draft).Optimize(a, b) ==
        EdgeOptimizer::Outcome::kUnchanged) {
      ASSERT_EQ(SlotsOf(draft, data_.size()), SlotsOf(graph_, data_.size()));
    } else {
      ASSERT_TRUE(graph_.TryCommit(draft.TakeEdit()));
      ASSERT_TRUE(IsSound(test_));
      ASSERT_LE(AverageNeighborDistance(graph_), before + 1e-12);
    }
  }
}

TEST_P(Invariants, HoldAfterEveryRemovalDownToNone) {
  test_.InsertAll();
  // Refined clusters hang by few edges, so that a removal often cuts the graph.
  for (int i = 0; i < 200; ++i) test_.Refine();
  std::vector<uint64_t> order = data_.RowNumbers();
  Random(seed_).Shuffle(order);
  std::set<Vertex> left(order.begin(), order.end());
  for (const uint64_t vertex : order) {
    test_.Remove(vertex);
    left.erase(vertex);
    ASSERT_EQ(graph_.vertex_count(), left.size());
    ASSERT_TRUE(IsSound(test_)) << "with " << left.size() << " left";
    size_t rank = 0;
    for (const Vertex expected : left) ASSERT_EQ(graph_.NthVertex(rank++), expected);
  }
}

// These rounds are a large part of the graph, so most of their plans conflict.
TEST_P(Invariants, HoldAfterRoundsWhoseRunsConflict) {
  while (graph_.size() < data_.size()) {
    test_.Insert(std::min<size_t>(9, data_.size() - graph_.size()), 3);
    ASSERT_TRUE(IsSound(test_)) << "at " << graph_.size();
  }
  for (int round = 0; round < 10; ++round) {
    const double before = AverageNeighborDistance(graph_);
    test_.Refine(40, 1 + round % 3);
    ASSERT_TRUE(IsSound(test_));
    ASSERT_LE(AverageNeighborDistance(graph_), before + 1e-12);
  }
}

// Refinement sorts a random graph into its clusters, and would then cut the last edges between
// them.
TEST_P(Invariants, HoldWhileConflictingRunsRefineARandomGraph) {
  test_.InsertAllAtRandom(seed_);
  if (seed_ >= 4) test_.refinement.method = RefinementOptions::Method::kAlgorithm5OnAllEdges;
  for (int round = 0; round < 12; ++round) {
    test_.Refine(60);
    ASSERT_TRUE(IsSound(test_));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Inputs, Invariants,
    testing::Combine(testing::Values(Input::kRandom, Input::kClustered, Input::kDuplicated,
                                     Input::kIdentical, Input::kTiny),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct),
                     testing::Range(0, 8)));

TEST(Refinement, TurnsARandomGraphIntoAGoodOne) {
  for (const bool all_edges : {true, false}) {
    TestGraph test(TestData::Uniform(300, 3, 1), {.degree = 8, .refine_all_edges = all_edges});
    test.InsertAllAtRandom(1);
    const double at_random = AverageNeighborDistance(test.graph);
    for (int i = 0; i < 900; ++i) test.Refine();
    EXPECT_LT(AverageNeighborDistance(test.graph), at_random / 5);
    EXPECT_TRUE(IsSound(test));
  }
}

TEST(Refinement, ByAlgorithm5AsPrintedShortensTheEdgesOfABuiltGraph) {
  IndexOptions options = IndexOptions::Paper();
  options.degree = 8;
  options.scheme = Scheme::kC;
  TestGraph test(TestData::Uniform(300, 3, 1), options);
  test.InsertAll();
  const double built = AverageNeighborDistance(test.graph);
  for (int i = 0; i < 900; ++i) test.Refine();
  EXPECT_LT(AverageNeighborDistance(test.graph), 0.95 * built);
}

double MeanEdgeOfARandomGraphAfter(Refinement refinement) {
  IndexOptions options = IndexOptions::Paper();
  options.degree = 6;
  options.scheme = Scheme::kC;
  options.refinement = refinement;
  TestGraph test(TestData::Uniform(2000, 8, 1), options);
  test.InsertAllAtRandom(1);
  for (int i = 0; i < 4000; ++i) test.Refine();
  EXPECT_TRUE(IsSound(test));
  return AverageNeighborDistance(test.graph);
}

TEST(Refinement, OfTheLongestEdgeDoesNotStallOnARandomGraph) {
  EXPECT_LT(MeanEdgeOfARandomGraphAfter(Refinement::kLongestEdge),
            MeanEdgeOfARandomGraphAfter(Refinement::kAuthors) / 2);
}

TEST(InsertionSchedule, DealsOutEachPassInStretchesThatLieApartWithinARound) {
  const InsertionSchedule schedule = {.vertices = 100000, .count = 5120, .threads = 2};
  std::vector<Vertex> order(schedule.count);
  std::iota(order.begin(), order.end(), 0);
  schedule.SpreadRuns(std::vector<size_t>{1024, 5120}, order);
  EXPECT_EQ(std::set(order.begin(), order.end()).size(), order.size());
  EXPECT_LT(*std::max_element(order.begin(), order.begin() + 1024), 1024);
  const std::vector<creg::Run> round = schedule.RoundAfter(1024);
  ASSERT_EQ(round.back().end, 512);
  for (const creg::Run run : round) {
    const size_t first = 1024 + run.begin;
    const size_t last = 1024 + run.end - 1;
    EXPECT_EQ(order[last] - order[first], last - first);
    EXPECT_EQ(order[first + 512], order[last] + 1);
    EXPECT_NE(order[last + 1], order[last] + 1);
  }
}

}  // namespace
}  // namespace creg
