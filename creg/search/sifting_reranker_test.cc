#include "creg/search/sifting_reranker.h"

#include <numeric>

#include "creg/base/random.h"
#include "creg/base/testing.h"
#include "creg/kernels/search_kernels.h"

namespace creg {
namespace {

// Vertex v is at distance v, and its estimate is off by `shift` and by up to `noise` either way.
class Sifting : public testing::Test {
 protected:
  static constexpr size_t kSeen = 2000;

  std::vector<Vertex> Nearest(size_t k, float shift, float noise, Vertex refused = kNoVertex) {
    Random random(k);
    std::vector<Vertex> vertices(kSeen);
    std::iota(vertices.begin(), vertices.end(), 0);
    random.Shuffle(vertices);
    std::vector<float> estimates(kSeen + kSiftOverrun);
    std::vector<Scored> best;
    for (size_t i = 0; i < kSeen; ++i) {
      estimates[i] = static_cast<float>(vertices[i]) + shift + noise * (2 * random.Uniform() - 1);
      if (vertices[i] != refused) best.emplace_back(estimates[i], vertices[i]);
    }
    std::sort(best.begin(), best.end());
    best.resize(SiftingReranker::FirstStageFor(k));
    // As the real ones may, it gives no more than the bound for a vertex beyond that.
    const auto score = [](const Batch& batch, float* out) {
      for (const Vertex row : batch.rows) *out++ = std::min(static_cast<float>(row), batch.bound);
    };
    const auto admits = [&](Vertex vertex) { return vertex != refused; };
    std::vector<Vertex> found;
    for (const Scored one :
         reranker_.Run(score, {k, 0, best, vertices, estimates.data(), admits})) {
      EXPECT_EQ(one.distance(), one.vertex());
      found.push_back(one.vertex());
    }
    return found;
  }

  SiftingReranker reranker_;
};

TEST_F(Sifting, FindsTheNearestAndScoresFewOthersEvenIfAllEstimatesAreTooHigh) {
  for (const size_t k : {1, 10, 100}) {
    std::vector<Vertex> truth(k);
    std::iota(truth.begin(), truth.end(), 0);
    for (const float shift : {0.0f, 500.0f}) {
      EXPECT_EQ(Nearest(k, shift, 10), truth);
      EXPECT_FALSE(reranker_.blind());
      EXPECT_LT(reranker_.distance_computations(), k + 40);
    }
  }
}

TEST_F(Sifting, ScoresNoMoreThanItReturnsIfTheEstimatesAreExact) {
  Nearest(10, 3, 0);
  EXPECT_EQ(reranker_.distance_computations(), 10);
}

TEST_F(Sifting, LeavesOutWhatIsNotAdmitted) {
  EXPECT_THAT(Nearest(3, 0, 10, 1), testing::ElementsAre(0, 2, 3));
}

TEST_F(Sifting, TellsWhenTheCodesAreBlind) {
  EXPECT_EQ(Nearest(10, 0, 4000).size(), 10);
  EXPECT_TRUE(reranker_.blind());
}

TEST_F(Sifting, ScoresEachOfThoseThatTieWithTheFirstStageOnce) {
  std::vector<Vertex> vertices(40);
  std::iota(vertices.begin(), vertices.end(), 0);
  const std::vector<float> estimates(vertices.size() + kSiftOverrun, 20);
  std::vector<Scored> best;
  for (Vertex vertex = 27; vertex >= 20; --vertex) best.emplace_back(20, vertex);
  const auto score = [](const Batch& batch, float* out) { std::ranges::copy(batch.rows, out); };
  const auto admits = [](Vertex) { return true; };
  EXPECT_EQ(reranker_.Run(score, {1, 0, best, vertices, estimates.data(), admits})[0].vertex(), 0);
  EXPECT_EQ(reranker_.distance_computations(), vertices.size());
}

TEST(ResultSorter, SortsEvenAndUnevenDistances) {
  Random random(1);
  ResultSorter sorter;
  for (const size_t count : {0, 1, 33, 1000}) {
    for (const float outlier : {0.5f, -3e38f, 1e9f, kUnbounded}) {
      for (const size_t distinct : {1, 50, 100000}) {
        std::vector<Scored> entries;
        for (Vertex vertex = 0; vertex < count; ++vertex) {
          const auto distance = static_cast<float>(random.Below(distinct));
          entries.emplace_back(vertex == 7 ? outlier : distance, count - vertex);
        }
        std::vector<Scored> expected = entries;
        std::sort(expected.begin(), expected.end());
        sorter.Sort(entries);
        ASSERT_TRUE(entries == expected) << count << " " << outlier << " " << distinct;
      }
    }
  }
}

}  // namespace
}  // namespace creg
