#include "baselines/knn/nn_descent.h"

#include <algorithm>

#include "baselines/knn/kd_tree.h"
#include "baselines/testing.h"

namespace creg::baselines {
namespace {

constexpr size_t kK = 10;

DescentOptions Options(DescentRules rules, size_t rounds) {
  return {
      .rules = rules, .neighbors = kK, .pool = 25, .rounds = rounds, .sample = 8, .reverse = 30};
}

// Over every fifth vertex, against float64 brute force.
double GraphRecall(const Vectors& points, const Pools& pools) {
  size_t hits = 0;
  for (Vertex vertex = 0; vertex < points.size(); vertex += 5) {
    std::vector<double> distances(points.size());
    for (size_t other = 0; other < points.size(); ++other) {
      for (size_t axis = 0; axis < points[other].size(); ++axis) {
        const double difference = double{points[other][axis]} - points[vertex][axis];
        distances[other] += difference * difference;
      }
    }
    std::vector<double> ranked = distances;
    std::ranges::nth_element(ranked, ranked.begin() + kK);
    for (const PoolEntry entry : pools.Nearest(vertex, kK)) {
      EXPECT_NE(entry.vertex(), vertex);
      hits += distances[entry.vertex()] <= ranked[kK];
    }
  }
  return 5.0 * hits / (points.size() * kK);
}

TEST(Pools, KeepsTheNearestOnceEach) {
  ASSERT_OK_AND_ASSIGN(Pools pools, Pools::Create(9, 2));
  EXPECT_EQ(pools.Offer(0, 5, 5), 0);
  pools[0][0].MakeOld();
  EXPECT_EQ(pools.Offer(0, 5, 5), Pools::kRefused);
  EXPECT_EQ(pools.Offer(0, 7, 7), 1);
  EXPECT_EQ(pools.Offer(0, 8, 8), Pools::kRefused);
  EXPECT_EQ(pools.Offer(0, 3, 3), 0);
  EXPECT_EQ(pools.Offer(0, 3, 3), Pools::kRefused);
  EXPECT_EQ(pools.radius(0), 5);
  EXPECT_TRUE(pools[0][0].is_new());
  EXPECT_FALSE(pools[0][1].is_new());
}

TEST(NnDescent, FindsTheNearestNeighborsAndEstimatesItsRecall) {
  const Vectors points = RandomVectors(2000, 12, 1);
  const Space space = SpaceOf(points);
  for (const DescentRules rules : {DescentRules::kKgraph, DescentRules::kEfanna}) {
    ASSERT_OK_AND_ASSIGN(const KnnGraph early, NnDescent(space, Options(rules, 2)));
    EXPECT_LT(early.sampled_recall, 0.9);
    EXPECT_NEAR(early.sampled_recall, GraphRecall(points, early.pools), 0.06);
    ASSERT_OK_AND_ASSIGN(const KnnGraph late, NnDescent(space, Options(rules, 12)));
    EXPECT_GE(GraphRecall(points, late.pools), 0.98);
    EXPECT_EQ(late.rounds < 12, rules == DescentRules::kKgraph);
  }
}

TEST(KdTree, FindsMostNeighborsInThePlaneAndMoreAcrossSplits) {
  const Vectors points = RandomVectors(1000, 2, 1);
  const auto recall = [&](size_t merge_depth) {
    absl::StatusOr<Pools> pools = Pools::Create(points.size(), kK);
    Random random(1);
    IntroduceByKdTree(SpaceOf(points), merge_depth, random, *pools);
    return GraphRecall(points, *pools);
  };
  EXPECT_GT(recall(64), 0.3);
  EXPECT_GT(recall(0), recall(64) + 0.25);
}

TEST(NnDescent, StartsBetterFromTrees) {
  const Vectors points = RandomVectors(2000, 6, 1);
  DescentOptions options = Options(DescentRules::kEfanna, 1);
  ASSERT_OK_AND_ASSIGN(const KnnGraph random, NnDescent(SpaceOf(points), options));
  options.trees = 4;
  ASSERT_OK_AND_ASSIGN(const KnnGraph trees, NnDescent(SpaceOf(points), options));
  EXPECT_GT(GraphRecall(points, trees.pools), GraphRecall(points, random.pools) + 0.4);

  ASSERT_OK_AND_ASSIGN(const KnnGraph copies, NnDescent(SpaceOf(Vectors(99, {1, 1})), options));
  EXPECT_EQ(copies.sampled_recall, 1);
}

}  // namespace
}  // namespace creg::baselines
