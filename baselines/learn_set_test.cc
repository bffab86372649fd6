#include "baselines/learn_set.h"

#include "baselines/testing.h"

namespace creg::baselines {
namespace {

TEST(LearnSet, HoldsTheFirstQueriesAndTheirNeighbours) {
  ASSERT_OK(FileOf({{1, 2}, {3, 4}, {5, 6}}));
  const std::string queries = TestPath("base.fbin");
  const std::string neighbors = TestPath("neighbors.ibin");
  const uint32_t words[] = {2, 3, 7, 8, 9, 4, 5, 6};
  ASSERT_OK(WriteFileAtomically(neighbors, {reinterpret_cast<const char*>(words), sizeof words}));

  ASSERT_OK_AND_ASSIGN(const LearnSet learn, LearnSet::Read(queries, 2, neighbors));
  EXPECT_EQ(learn.count, 2);
  EXPECT_THAT(learn.queries, testing::ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(learn.neighbors_per_query, 3);
  EXPECT_THAT(learn.neighbors, testing::ElementsAre(7, 8, 9, 4, 5, 6));
  EXPECT_THAT(LearnSet::Read(queries, 3, neighbors), FailsWith("the neighbours of 3 queries"));
}

}  // namespace
}  // namespace creg::baselines
