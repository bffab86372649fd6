#include "creg/search/range_search.h"

#include <numeric>

#include "creg/base/random.h"
#include "creg/base/testing.h"

namespace creg {
namespace {

using testing::ElementsAre;

// A path 0 - 1 - 2 - ..., with each vertex's distance to the query given outright.
class Path {
 public:
  explicit Path(std::vector<float> distances) : distances_(std::move(distances)) {
    for (Vertex v = 0; v < size(); ++v) {
      edges_.push_back({v == 0 ? v : v - 1, v + 1 == size() ? v : v + 1});
    }
  }

  size_t size() const { return distances_.size(); }
  std::span<const Vertex> neighbors(Vertex vertex) const { return edges_[vertex]; }

  template <typename AnyObserver = Observer>
  std::vector<Vertex> Search(const SearchLimits& limits, AnyObserver observer = {}) {
    const auto score = [&](std::span<const Vertex> vertices, float, float* out) {
      for (const Vertex vertex : vertices) *out++ = distances_[vertex];
    };
    const std::vector<Vertex> seeds = {0, 0};
    std::vector<Vertex> found;
    for (const Scored s : search.Run(*this, score, seeds, limits, observer)) {
      found.push_back(s.vertex());
    }
    return found;
  }

  RangeSearch search;

 private:
  std::vector<float> distances_;
  std::vector<std::vector<Vertex>> edges_;
};

TEST(RangeSearch, EpsCarriesItOverARidge) {
  Path path({20, 10, 12, 1, 30, 0});
  EXPECT_THAT(path.Search({1, 0.1f}), ElementsAre(1));
  EXPECT_EQ(path.search.distance_computations(), 3);
  EXPECT_EQ(path.search.hops(), 2);
  EXPECT_THAT(path.Search({1, 0.3f}), ElementsAre(3));
  EXPECT_THAT(path.Search({1, kUnlimitedEps}), ElementsAre(5));
}

TEST(RangeSearch, EpsWidensANegativeRadiusToo) {
  Path path({-5, -10, -8, -20});
  EXPECT_THAT(path.Search({1, 0.1f}), ElementsAre(1));
  EXPECT_THAT(path.Search({1, 0.3f}), ElementsAre(3));
}

TEST(RangeSearch, StopsAtItsBudget) {
  Path path({5, 4, 3, 2, 1});
  EXPECT_THAT(path.Search({2, 0, 3}), ElementsAre(2, 1));
  EXPECT_EQ(path.search.distance_computations(), 3);
}

TEST(RangeSearch, TravelsThroughAVertexThatItMayNotReturn) {
  EXPECT_THAT(Path({5, 0, 3}).Search({3, 0}, AllBut(1)), ElementsAre(2, 0));
}

TEST(RangeSearch, DoesNotFloodATie) {
  Path path(std::vector<float>(5000, 7));
  EXPECT_EQ(path.Search({10, 0.1f}).size(), 10);
  EXPECT_LT(path.search.distance_computations(), 500);
}

TEST(RangeSearch, WithoutLimitsItSortsAsBruteForceDoes) {
  Random random(1);
  for (const size_t k : {1, 2, 3, 17, 64, 500, 900}) {
    std::vector<float> distances(500);
    for (float& distance : distances) distance = random.Uniform() - 0.5f;
    std::vector<Vertex> expected(500);
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::stable_sort(expected, {}, [&](Vertex v) { return distances[v]; });
    expected.resize(std::min<size_t>(k, 500));
    EXPECT_EQ(Path(distances).Search({k, kUnlimitedEps}), expected);
  }
}

}  // namespace
}  // namespace creg
