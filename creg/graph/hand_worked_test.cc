// Graphs small enough to follow the paper's algorithms on paper.

#include <memory>
#include <numbers>
#include <set>
#include <utility>

#include "creg/base/testing.h"
#include "creg/graph/edge_optimization.h"
#include "creg/graph/local_swaps.h"
#include "creg/graph/mrng_check.h"
#include "creg/graph/properties.h"
#include "creg/graph/separation.h"
#include "creg/testing/test_graph.h"

namespace creg {
namespace {

using Edges = std::set<std::pair<Vertex, Vertex>>;

Edges EdgesOf(const Graph& graph) {
  Edges edges;
  for (Vertex a = 0; a < graph.size(); ++a) {
    if (graph.IsRemoved(a)) continue;
    for (const Vertex b : graph.neighbors(a)) {
      if (a < b) edges.emplace(a, b);
    }
  }
  return edges;
}

struct Drawn : TestGraph {
  Drawn(const TestData& points, const Edges& edges, const IndexOptions& options = {.degree = 4})
      : TestGraph(points, options) {
    for (size_t i = 0; i < points.size(); ++i) graph.AddVertex();
    for (const auto& [a, b] : edges) graph.AddEdge(a, b, space.Between(a, b));
  }

  EdgeOptimizer::Outcome Optimize(Vertex a, Vertex b) {
    GraphDraft draft(graph);
    const EdgeOptimizer::Outcome outcome = EdgeOptimizer(space, refinement, draft).Optimize(a, b);
    EXPECT_TRUE(graph.TryCommit(draft.TakeEdit()));
    return outcome;
  }
};

// Five points on a line form K5; returns the edges that give way to the sixth.
Edges ReplacedBySixth(const std::vector<float>& line, Scheme scheme, bool check_mrng) {
  TestGraph index({1, line}, {.degree = 4, .scheme = scheme, .check_mrng = check_mrng});
  index.InsertAll();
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
  Drawn index(ring, crossed);
  GraphDraft draft(index.graph);
  std::vector<EdgeEdit> edits;
  LocalSwapper({index.space}, index.refinement, draft).Improve(0, edits);
  ASSERT_EQ(edits.size(), 1);
  EXPECT_EQ(EdgesOf(index.graph), crossed);
  EXPECT_TRUE(index.graph.TryCommit(edits[0]));
  EXPECT_FALSE(index.graph.TryCommit(edits[0]));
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
  Drawn index(line, edges);
  index.Remove(10);
  EXPECT_TRUE(IsRegular(index.graph) && IsSymmetric(index.graph) && IsConnected(index.graph));
  EXPECT_EQ(std::ranges::count_if(EdgesOf(index.graph),
                                  [](auto e) { return e.first < 5 && e.second >= 5; }),
            2);
}

TEST(MrngCheck, OnlyTheStrictlyLongestSideOfATriangleFails) {
  Drawn index({1, {0, 1, 3}}, {{0, 1}, {1, 2}, {0, 2}});
  EXPECT_TRUE(EdgeConformsToMrng(index.graph, 0, 1, 1));
  EXPECT_TRUE(EdgeConformsToMrng(index.graph, 1, 2, 4));
  EXPECT_FALSE(EdgeConformsToMrng(index.graph, 0, 2, 9));
  EXPECT_TRUE(EdgeConformsToMrng(index.graph, 0, 2, 4));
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
    index_ = std::make_unique<Drawn>(points_, edges, IndexOptions{.degree = 4, .optimize_k = 8});
    return index_->Optimize(a, b);
  }

  TestData points_ = {2, {}};
  Edges best_;
  std::unique_ptr<Drawn> index_;
};

TEST_F(Ring, Step4bUncrossesTwoEdges) {
  EXPECT_EQ(SpoilAndOptimize({{0, 1}, {8, 9}}, {{0, 8}, {1, 9}}, 0, 8),
            EdgeOptimizer::Outcome::kJoined);
  EXPECT_EQ(EdgesOf(index_->graph), best_);
}

TEST_F(Ring, Step4aMovesAVertexHome) {
  EXPECT_EQ(SpoilAndOptimize({{0, 1}, {0, 14}, {8, 9}}, {{1, 14}, {0, 8}, {0, 9}}, 0, 8),
            EdgeOptimizer::Outcome::kSplit);
  EXPECT_EQ(EdgesOf(index_->graph), best_);
}

TEST_F(Ring, TheBestGraphIsLeftAlone) {
  EXPECT_EQ(SpoilAndOptimize({}, {}, 0, 2), EdgeOptimizer::Outcome::kUnchanged);
  EXPECT_EQ(EdgesOf(index_->graph), best_);
  EXPECT_EQ(GraphQuality(index_->graph, index_->space, 16), 1);
}

TEST(EdgeOptimization, NeverCutsTheLastEdgesBetweenTwoClusters) {
  // Two K5, far apart, each lacking one edge for the sake of two bridges.
  Edges edges = {{0, 5}, {1, 6}};
  for (Vertex b = 2; b < 5; ++b) {
    for (Vertex a = 0; a < b; ++a) edges.insert({{a, b}, {a + 5, b + 5}});
  }
  Drawn index({1, {0, 1, 2, 3, 4, 100, 101, 102, 103, 104}}, edges,
              {.degree = 4, .optimize_k = 10});
  index.Optimize(0, 5);
  EXPECT_TRUE(IsConnected(index.graph));
  EXPECT_TRUE(IsRegular(index.graph));
}

TEST(EdgeEdit, TwoSwapsThatAreEachSafeAreNotBothCommittedIfTogetherTheyCut) {
  // Two K5, each lacking the edges 0-1 and 2-3 for the sake of four bridges.
  Edges edges = {{0, 5}, {1, 6}, {2, 7}, {3, 8}};
  for (Vertex b = 2; b < 5; ++b) {
    for (Vertex a = 0; a < b; ++a) {
      if (a != 2 || b != 3) edges.insert({{a, b}, {a + 5, b + 5}});
    }
  }
  Drawn index({1, std::vector<float>(10)}, edges);
  const auto fold_back = [&](Vertex a, Vertex b) {
    GraphDraft draft(index.graph);
    for (const auto& [from, to] : {std::pair(a, b), {b, a}}) {
      draft.Relink(from, from + 5, {to, 0});
      draft.Relink(from + 5, from, {to + 5, 0});
    }
    EdgeEdit edit = draft.TakeEdit();
    AddWitnesses(draft, edit);
    return edit;
  };
  const EdgeEdit first = fold_back(0, 1);
  const EdgeEdit second = fold_back(2, 3);
  EXPECT_TRUE(index.graph.TryCommit(first));
  EXPECT_FALSE(index.graph.TryCommit(second));
  EXPECT_TRUE(IsConnected(index.graph) && IsRegular(index.graph));
}

TEST(Properties, MeasureASmallGraph) {
  Drawn index({1, {0, 1, 3}}, {{0, 1}, {1, 2}, {0, 2}});
  EXPECT_DOUBLE_EQ(AverageNeighborDistance(index.graph), (1 + 4 + 9) / 3.0);
  EXPECT_TRUE(IsRegular(index.graph) && IsSymmetric(index.graph) && IsConnected(index.graph));
  EXPECT_TRUE(WeightsAreDistances(index.graph, index.space));
}

TEST_F(Ring, GraphQualityCountsTheEdgesThatMissTheNearest) {
  best_.erase({0, 1});
  best_.erase({8, 9});
  best_.insert({{0, 8}, {1, 9}});
  index_ = std::make_unique<Drawn>(points_, best_);
  EXPECT_DOUBLE_EQ(GraphQuality(index_->graph, index_->space, 16), 60 / 64.0);
}

TEST(Properties, EachCheckSeesItsFault) {
  Drawn index({1, {0, 1, 3}}, {{0, 1}});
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
