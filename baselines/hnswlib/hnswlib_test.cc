#include "baselines/algorithm.h"
#include "baselines/testing.h"

namespace creg::baselines {
namespace {

const AlgorithmType& Type() { return RegisteredTypes().at("hnswlib"); }

Problem ProblemOf(const VectorFile& base, const std::string& engine) {
  Parameters parameters(Type().build);
  parameters.Set("M", 4).Set("ef_construction", 30).Set("engine", engine);
  return {base, Metric::kL2, 1, parameters};
}

TEST(Hnswlib, BothEnginesTakeTheSameWalkOnOneBuild) {
  ASSERT_OK_AND_ASSIGN(const VectorFile base, FileOf(RandomVectors(2000, 16, 1)));
  const Problem stock_problem = ProblemOf(base, "hnswlib");
  Problem our_problem = ProblemOf(base, "creg");
  EXPECT_FALSE(Type().predecessor(stock_problem.parameters).has_value());
  EXPECT_EQ(Type().predecessor(our_problem.parameters)->values(),
            stock_problem.parameters.values());

  our_problem.seed = 2;  // Which would show, if it built a graph of its own.
  ASSERT_OK_AND_ASSIGN(const auto stock, BuildAndLoad(Type(), stock_problem));
  ASSERT_OK_AND_ASSIGN(const auto ours,
                       BuildAndLoad(Type(), our_problem, {.start_from = TestPath("index")}));
  stock->SetEffort(20);
  ours->SetEffort(20);
  double stock_distances = 0;
  double our_distances = 0;
  for (const std::vector<float>& query : RandomVectors(100, 16, 2)) {
    SearchStats theirs;
    SearchStats mine;
    EXPECT_EQ(Find(*ours, query, 10, &mine), Find(*stock, query, 10, &theirs));
    EXPECT_NEAR(mine.hops, theirs.hops, 2);
    stock_distances += theirs.distance_computations;
    our_distances += mine.distance_computations;
  }
  // In the upper layers hnswlib scores some vertices twice, and we score each layer's start.
  EXPECT_NEAR(our_distances / stock_distances, 1, 0.05);
}

TEST(Hnswlib, BothEnginesRefuseAnIndexOfOtherVectors) {
  ASSERT_OK_AND_ASSIGN(const VectorFile base, FileOf(RandomVectors(20, 8, 1)));
  ASSERT_OK(BuildAndLoad(Type(), ProblemOf(base, "hnswlib")));
  ASSERT_OK_AND_ASSIGN(const VectorFile other, FileOf(RandomVectors(20, 9, 1)));
  for (const char* engine : {"hnswlib", "creg"}) {
    EXPECT_THAT(Type().create(ProblemOf(other, engine))->Load(TestPath("index")),
                FailsWith("other vectors"));
  }
}

}  // namespace
}  // namespace creg::baselines
