// Graphs small enough to follow the paper's algorithms on paper.

#include <numbers>
#include <set>
#include <utility>

#include "creg/base/testing.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/local_swaps.h"
#include "creg/graph/mrng_check.h"
#include "creg/graph/properties.h"
#include "creg/internal/index_data.h"
#include "creg/internal/test_data.h"

namespace creg {
namespace {

using Edges = std::set<std::pair<Vertex, Vertex>>;

Edges EdgesOf(const Graph& graph) {
  Edges edges;
  for (Vertex a = 0; a < graph.size(); ++a) {
    for (const Vertex b : graph.neighbors(a)) {
      if (a < b) edges.emplace(a, b);
    }
  }
  return edges;
}

void Fill(IndexData& index, const TestData& points, const Edges& edges) {
  ASSERT_OK(index.AppendVectors(points.RowNumbers(), points.values));
  ASSERT_OK(index.graph.Reserve(points.size()));
  for (size_t i = 0; i < points.size(); ++i) index.graph.AddIsolatedVertex();
  for (const auto& [a, b] : edges) index.graph.AddEdge(a, b, index.space.Between(a, b));
}

// Five points on a line form K5; returns the edges that give way to the sixth.
Edges ReplacedBySixth(const std::vector<float>& line, Scheme scheme, bool check_mrng) {
  IndexData index({.dimension = 1,
                   .degree = 4,
                   .scheme = scheme,
                   .check_mrng = check_mrng,
                   .locality_order = false});
  EXPECT_OK(index.AppendVectors(TestData{1, line}.RowNumbers(), line));
  EXPECT_OK(index.LinkVectors(1));
  Edges replaced;
  for (Vertex b = 0; b < 5; ++b) {
    for (Vertex a = 0; a < b; ++a) {
      if (!index.graph.HasEdge(a, b)) replaced.emplace(a, b);
    }
  }
  return replaced;
}

TEST(Extension, EachSchemePicksItsOwnEdge) {
  // The nearest to 4.5 is vertex 2. Its edges to 0, 1, 3 and 4 weigh 529, 2.25, 16 and 144, and
  // those vertices are 600.25, 9, 6.25 and 110.25 from the new one.
  const std::vector<float> line = {-20, 1.5, 3, 7, 15, 4.5};
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kA, false), (Edges{{2, 3}, {1, 4}}));
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kB, false), (Edges{{1, 2}, {3, 4}}));
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kC, false), (Edges{{0, 2}, {3, 4}}));
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kD, false), (Edges{{2, 4}, {0, 3}}));
}

TEST(Extension, TheMrngCheckSkipsACandidateBehindANeighbor) {
  // Seen from 3, the point 0 lies behind 1 and 2, while 10 is in the other direction.
  const std::vector<float> line = {0, 1, 2, 10, 11, 3};
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kB, false), (Edges{{1, 2}, {0, 3}}));
  EXPECT_EQ(ReplacedBySixth(line, Scheme::kB, true), (Edges{{1, 2}, {3, 4}}));
}

TEST(LocalSwaps, UncrossTwoEdges) {
  // A ring in which each point is joined to the two on either side, but for 0-6 and 2-8, which
  // stand for 0-2 and 6-8.
  constexpr Vertex kCount = 12;
  TestData ring = {2, {}};
  Edges even;
  for (Vertex v = 0; v < kCount; ++v) {
    const float angle = 2 * std::numbers::pi_v<float> * v / kCount;
    ring.values.insert(ring.values.end(), {std::cos(angle), std::sin(angle)});
    for (const Vertex step : {1, 2}) even.insert(std::minmax(v, (v + step) % kCount));
  }
  Edges crossed = even;
  crossed.erase({0, 2});
  crossed.erase({6, 8});
  crossed.insert({{0, 6}, {2, 8}});
  IndexData index({.dimension = 2, .degree = 4});
  Fill(index, ring, crossed);
  EXPECT_EQ(LocalSwapper(index.space, index.options, index.graph).Improve(0), 1);
  EXPECT_EQ(EdgesOf(index.graph), even);
}

TEST(Removal, RejoinsTheHalvesOfAGraphThatHungOnOneVertex) {
  // Two copies of K5, far apart, each with its edge 0-1 led through the vertex 10 instead.
  const TestData line = {1, {0, 1, 2, 3, 4, 100, 101, 102, 103, 104, 50}};
  Edges edges = {{0, 10}, {1, 10}, {5, 10}, {6, 10}};
  for (const Vertex first : {0, 5}) {
    for (Vertex b = 2; b < 5; ++b) {
      for (Vertex a = 0; a < b; ++a) edges.emplace(first + a, first + b);
    }
  }
  IndexData index({.dimension = 1, .degree = 4});
  Fill(index, line, edges);
  ASSERT_OK(index.Remove(std::vector<uint64_t>{10}));
  EXPECT_TRUE(IsRegular(index.graph) && IsSymmetric(index.graph) && IsConnected(index.graph));
  EXPECT_EQ(std::ranges::count_if(EdgesOf(index.graph),
                                  [](auto e) { return e.first < 5 && e.second >= 5; }),
            2);
}

TEST(MrngCheck, OnlyTheStrictlyLongestSideOfATriangleFails) {
  IndexData index({.dimension = 1, .degree = 4});
  Fill(index, {1, {0, 1, 3}}, {{0, 1}, {1, 2}, {0, 2}});
  EXPECT_TRUE(ConformsToMrng(index.graph, 0, 1, 1));
  EXPECT_TRUE(ConformsToMrng(index.graph, 1, 2, 4));
  EXPECT_FALSE(ConformsToMrng(index.graph, 0, 2, 9));
  EXPECT_TRUE(ConformsToMrng(index.graph, 0, 2, 4));
}

// Sixteen points on a circle, each joined to the two on either side: the best 4-regular graph.
class Ring : public testing::Test {
 protected:
  Ring() {
    for (Vertex i = 0; i < 16; ++i) {
      points_.values.push_back(std::cos(i * std::numbers::pi / 8));
      points_.values.push_back(std::sin(i * std::numbers::pi / 8));
      for (const Vertex j : {(i + 1) % 16, (i + 2) % 16}) best_.insert(std::minmax(i, j));
    }
  }

  EdgeOptimizer::Outcome SpoilAndOptimize(const Edges& removed, Edges edges, Vertex a, Vertex b) {
    for (const auto& edge : best_) {
      if (!removed.contains(edge)) edges.insert(edge);
    }
    Fill(index_, points_, edges);
    return EdgeOptimizer(index_.space, index_.options, index_.graph).Optimize(a, b);
  }

  TestData points_ = {2, {}};
  Edges best_;
  IndexData index_{{.dimension = 2, .degree = 4, .optimize_k = 8}};
};

TEST_F(Ring, Step4bUncrossesTwoEdges) {
  EXPECT_EQ(SpoilAndOptimize({{0, 1}, {8, 9}}, {{0, 8}, {1, 9}}, 0, 8),
            EdgeOptimizer::Outcome::kJoined);
  EXPECT_EQ(EdgesOf(index_.graph), best_);
}

TEST_F(Ring, Step4aMovesAVertexHome) {
  EXPECT_EQ(SpoilAndOptimize({{0, 1}, {0, 14}, {8, 9}}, {{1, 14}, {0, 8}, {0, 9}}, 0, 8),
            EdgeOptimizer::Outcome::kSplit);
  EXPECT_EQ(EdgesOf(index_.graph), best_);
}

TEST_F(Ring, TheBestGraphIsLeftAlone) {
  EXPECT_EQ(SpoilAndOptimize({}, {}, 0, 2), EdgeOptimizer::Outcome::kUnchanged);
  EXPECT_EQ(EdgesOf(index_.graph), best_);
  EXPECT_EQ(GraphQuality(index_.graph, index_.space, 16), 1);
}

TEST(EdgeOptimization, NeverCutsTheLastEdgesBetweenTwoClusters) {
  // Two K5, far apart, each lacking one edge for the sake of two bridges.
  Edges edges = {{0, 5}, {1, 6}};
  for (Vertex b = 2; b < 5; ++b) {
    for (Vertex a = 0; a < b; ++a) edges.insert({{a, b}, {a + 5, b + 5}});
  }
  IndexData index({.dimension = 1, .degree = 4, .optimize_k = 10});
  Fill(index, {1, {0, 1, 2, 3, 4, 100, 101, 102, 103, 104}}, edges);
  EdgeOptimizer(index.space, index.options, index.graph).Optimize(0, 5);
  EXPECT_TRUE(IsConnected(index.graph));
  EXPECT_TRUE(IsRegular(index.graph));
}

TEST(Properties, MeasureASmallGraph) {
  IndexData index({.dimension = 1, .degree = 4});
  Fill(index, {1, {0, 1, 3}}, {{0, 1}, {1, 2}, {0, 2}});
  EXPECT_DOUBLE_EQ(AverageNeighborDistance(index.graph), (1 + 4 + 9) / 3.0);
  EXPECT_TRUE(IsRegular(index.graph) && IsSymmetric(index.graph) && IsConnected(index.graph));
  EXPECT_TRUE(WeightsAreDistances(index.graph, index.space));
}

TEST_F(Ring, GraphQualityCountsTheEdgesThatMissTheNearest) {
  best_.erase({0, 1});
  best_.erase({8, 9});
  best_.insert({{0, 8}, {1, 9}});
  Fill(index_, points_, best_);
  EXPECT_DOUBLE_EQ(GraphQuality(index_.graph, index_.space, 16), 60 / 64.0);
}

TEST(Properties, EachCheckSeesItsFault) {
  IndexData index({.dimension = 1, .degree = 4});
  Fill(index, {1, {0, 1, 3}}, {{0, 1}});
  EXPECT_FALSE(IsRegular(index.graph));
  EXPECT_FALSE(IsConnected(index.graph));
  index.graph.Relink(0, 1, {1, 2});
  EXPECT_FALSE(IsSymmetric(index.graph));
  EXPECT_FALSE(WeightsAreDistances(index.graph, index.space));
  index.graph.Relink(0, 1, {2, 9});
  EXPECT_FALSE(IsSymmetric(index.graph));
}

}  // namespace
}  // namespace creg
