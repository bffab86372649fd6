#include "baselines/knn/repair.h"

#include "baselines/testing.h"

namespace creg::baselines {
namespace {

using Lists = std::vector<std::vector<Vertex>>;

TEST(Repair, LinksAStrayFromTheNearestReachedVertex) {
  const Space space = SpaceOf({{0}, {1}, {2}, {10}, {11}, {-5}});
  NeighborLists graph = {{{1}, {2}, {}, {4}, {3}, {}}};
  // Vertex 4 is nearer to 3 than vertex 2 is, but is a stray itself, until 3 is linked.
  const Vertex seeds[] = {0, 4};
  LinkStraysFromNearest(space, 0, seeds, 6, graph);
  EXPECT_EQ(graph.lists, (Lists{{1, 5}, {2}, {3}, {4}, {3}, {}}));
}

TEST(Repair, LinksAStrayFromTheFirstReachedVertexWithRoom) {
  NeighborLists graph = {{{}, {2, 3}, {1}, {}, {}, {}}};
  LinkStraysFromFirstWithRoom(1, 2, graph);
  EXPECT_EQ(graph.lists, (Lists{{4, 5}, {2, 3}, {1, 0}, {}, {}, {}}));
}

TEST(Repair, ExceedsTheDegreeWhenNoVertexHasRoom) {
  NeighborLists graph = {{{1}, {0}, {0}}};
  LinkStraysFromFirstWithRoom(1, 1, graph);
  EXPECT_EQ(graph.lists, (Lists{{1}, {0, 2}, {0}}));
}

}  // namespace
}  // namespace creg::baselines
