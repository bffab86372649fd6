#include "experiments/data/scoring.h"

#include <cmath>

#include "creg/base/testing.h"
#include "experiments/data/test_files.h"

namespace creg::experiments {
namespace {

using Ids = std::vector<int64_t>;

Scorer SearchScorer(const Rows& base, const Rows& queries, Metric metric, size_t k) {
  const Dataset dataset = Prepare(SourceOf(base, queries, metric)).value();
  return Scorer::Create(dataset, SearchQueries(dataset, k, {}).value()).value();
}

// By id, by distance, repeats.
Ids Counts(Scorer& scorer, const Ids& ids, size_t query = 0) {
  const QueryScore score = scorer.Score(query, ids).value();
  return {score.hits_by_id, score.hits_by_distance, score.repeats};
}

TEST(Scorer, CountsByIdAndByDistance) {
  Scorer scorer = SearchScorer({{1}, {2}, {3}, {-3}, {3.0009}, {3.0011}}, {{0}}, Metric::kL2, 3);
  EXPECT_EQ(Counts(scorer, {2, 0, 1}), (Ids{3, 3, 0}));
  EXPECT_EQ(Counts(scorer, {0, 1, 3}), (Ids{2, 3, 0})) << "a tie at rank k";
  EXPECT_EQ(Counts(scorer, {0, 4, 5}), (Ids{1, 2, 0})) << "the slack is on the unsquared distance";
  EXPECT_EQ(Counts(scorer, {0, 0, 0}), (Ids{1, 1, 2}));
  EXPECT_EQ(Counts(scorer, {3, 3, -1}), (Ids{0, 1, 1}));
  EXPECT_EQ(Counts(scorer, {5, -1, -1, 0, 1, 2}), (Ids{0, 0, 0})) << "only the first k count";
  EXPECT_EQ(Counts(scorer, {}), (Ids{0, 0, 0}));
  EXPECT_THAT(scorer.Score(0, Ids{0, 6}), FailsWith("id 6, which is out of range"));
  EXPECT_THAT(scorer.Score(0, Ids{-2}), FailsWith("id -2"));
  EXPECT_THAT(scorer.Score(1, Ids{0}), FailsWith("no query 1"));
  EXPECT_EQ(Counts(scorer, {0, 1, 2}), (Ids{3, 3, 0}));
}

TEST(Scorer, HandlesZeroVectorsAndNegativeDistances) {
  const Rows base = {{0, 0}, {2, 0}, {0, 3}, {-1, 0}};
  Scorer cosine = SearchScorer(base, {{5, 0}, {0, 0}}, Metric::kCosine, 2);
  EXPECT_EQ(cosine.TrueDistance(0, 0).value(), 1);
  EXPECT_EQ(cosine.TrueDistance(0, 3).value(), 2);
  EXPECT_EQ(cosine.TrueDistance(0, -1).value(), INFINITY);
  EXPECT_THAT(cosine.TrueDistance(0, 4), FailsWith("out of range"));
  EXPECT_EQ(Counts(cosine, {2, 3}), (Ids{0, 1, 0}));
  EXPECT_EQ(Counts(cosine, {2, 3}, 1), (Ids{0, 2, 0}));

  Scorer product = SearchScorer(base, {{2, 1}}, Metric::kInnerProduct, 2);
  EXPECT_EQ(product.TrueDistance(0, 1).value(), -4);
  EXPECT_EQ(Counts(product, {2, 0}), (Ids{1, 1, 0}));
}

TEST(Scorer, NeverCountsAnExplorationQuerysOwnVertex) {
  const Dataset dataset = Prepare(SourceOf({{7}, {7}, {7}}, {})).value();
  const QuerySet set = ExplorationQueries(dataset, {.k = 2}, {}).value();
  Scorer scorer = Scorer::Create(dataset, set).value();
  for (size_t query = 0; query < 3; ++query) {
    const int64_t own = set.vertices[query];
    EXPECT_EQ(Counts(scorer, {own, (own + 1) % 3}, query), (Ids{1, 1, 0}));
  }
}

}  // namespace
}  // namespace creg::experiments
