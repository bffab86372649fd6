#include "baselines/knn/pruning.h"

#include <numeric>

#include "baselines/testing.h"

namespace creg::baselines {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

std::vector<Scored> Edges(const Space& space, Vertex from, const std::vector<Vertex>& to) {
  std::vector<Scored> edges;
  AppendEdges(space, from, to, edges);
  SortAndDeduplicate(edges);
  return edges;
}

std::vector<Scored> EdgesFromFirst(const Space& space) {
  std::vector<Vertex> others(space.size() - 1);
  std::iota(others.begin(), others.end(), 1);
  return Edges(space, 0, others);
}

std::vector<Vertex> Ends(const std::vector<Scored>& edges) {
  return NeighborLists::Of({edges}).lists.front();
}

std::vector<Vertex> Kept(Occlusion rule, const Vectors& points) {
  const Space space = SpaceOf(points);
  std::vector<Scored> edges = EdgesFromFirst(space);
  rule.Prune(space, edges);
  return Ends(edges);
}

std::vector<Vertex> KeptByCount(size_t degree, const Vectors& points) {
  const Space space = SpaceOf(points);
  std::vector<Scored> edges = EdgesFromFirst(space);
  PruneByCount(space, degree, edges);
  return Ends(edges);
}

// Squared distances from vertex 0: 4, 8, 16, 25. From vertex 1: 4 to vertex 2, which it hides, and
// 20 to vertex 3, which it does not. Vertex 2 would hide 3 (8 < 16), but is gone.
TEST(OcclusionByDistance, OnlyKeptCandidatesHide) {
  const Vectors points = {{0, 0}, {2, 0}, {2, 2}, {0, 4}, {-5, 0}};
  EXPECT_THAT(Kept(Occlusion::ByDistance(9), points), ElementsAre(1, 3, 4));
  EXPECT_THAT(Kept(Occlusion::ByDistance(2), points), ElementsAre(1, 3));
  EXPECT_THAT(Kept(Occlusion::ByDistance(1), points), ElementsAre(1));
}

TEST(OcclusionByDistance, AnEqualDistanceDoesNotHide) {
  EXPECT_THAT(Kept(Occlusion::ByDistance(9), {{0, 0}, {2, 0}, {1, 3}}), ElementsAre(1, 2));
}

// Bearings from vertex 0: 0, 45, 63.4, 135 and 180 degrees.
TEST(OcclusionByAngle, KeepsEdgesSpreadOut) {
  const Vectors points = {{0, 0}, {4, 0}, {3, 3}, {2.25, 4.5}, {-4, 4}, {-9, 0}};
  EXPECT_THAT(Kept(Occlusion::ByAngle(9, 60), points), ElementsAre(1, 3, 4));
  EXPECT_THAT(Kept(Occlusion::ByAngle(9, 40), points), ElementsAre(1, 2, 4, 5));
  EXPECT_THAT(Kept(Occlusion::ByAngle(9, 100), points), ElementsAre(1, 4));
  EXPECT_THAT(Kept(Occlusion::ByDistance(9), points), ElementsAre(1, 4));
}

TEST(Occlusion, ACopyOfTheVertexHidesNothing) {
  const Vectors points = {{0, 0}, {0, 0}, {1, 0}, {1, 0}};
  EXPECT_THAT(Kept(Occlusion::ByAngle(9, 60), points), ElementsAre(1, 2));
  EXPECT_THAT(Kept(Occlusion::ByDistance(9), points), ElementsAre(1, 2));
  EXPECT_THAT(Kept(Occlusion::ByDistance(9), {{0, 0}}), IsEmpty());
}

TEST(Occlusion, PrunesReverseEdgesOnlyOnOverflow) {
  const Space space = SpaceOf({{0}, {1}, {2}, {-3}});
  const auto reversed = [&](size_t degree) {
    EdgeLists lists = {{}, Edges(space, 1, {0}), Edges(space, 2, {0}), Edges(space, 3, {0})};
    Occlusion::ByDistance(degree).AddReverseEdges(space, lists);
    EXPECT_THAT(Ends(lists[1]), ElementsAre(0));
    return Ends(lists[0]);
  };
  EXPECT_THAT(reversed(3), ElementsAre(1, 2, 3));
  EXPECT_THAT(reversed(2), ElementsAre(1, 3));
}

// On a line, a candidate counts the earlier ones on its own side: 0, 1, 2, 0, 3, 1.
TEST(PruneByCount, KeepsTheNearestWithinTheThreshold) {
  const Vectors points = {{0}, {1}, {2}, {3}, {-4}, {5}, {-6}};
  EXPECT_THAT(KeptByCount(3, points), ElementsAre(1, 2, 4));
  // The threshold is the third smallest count, 1, so vertex 2 gets in ahead of vertex 4.
  EXPECT_THAT(KeptByCount(2, points), ElementsAre(1, 2));
  EXPECT_THAT(KeptByCount(6, points), ElementsAre(1, 2, 3, 4, 5, 6));
}

TEST(Symmetrise, AddsEachMissingReverseOnceAndSorts) {
  const Space space = SpaceOf({{0}, {3}, {1}});
  EdgeLists lists = {Edges(space, 0, {1}), Edges(space, 1, {0}), Edges(space, 2, {0})};
  Symmetrise(lists);
  EXPECT_THAT(NeighborLists::Of(lists).lists,
              ElementsAre(ElementsAre(2, 1), ElementsAre(0), ElementsAre(0)));
}

}  // namespace
}  // namespace creg::baselines
