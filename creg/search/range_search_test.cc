#include "creg/search/range_search.h"

#include <array>
#include <numeric>
#include <set>

#include "creg/base/random.h"
#include "creg/base/testing.h"
#include "creg/simd.h"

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
  std::vector<Vertex> Search(const StoppingRule& rule, AnyObserver observer = {}) {
    const auto score = [&](const Batch& batch, float* out) {
      for (const Vertex vertex : batch.rows) *out++ = distances_[vertex];
    };
    const std::vector<Vertex> seeds = {0, 0};
    std::vector<Vertex> found;
    for (const Scored s : search.Run(*this, score, seeds, rule, observer)) {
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
    for (const SimdLevel level : kSimdLevels) {
      if (ForceSimdLevel(level).ok()) {
        EXPECT_EQ(Path(distances).Search({k, kUnlimitedEps}), expected);
      }
    }
  }
}

// The nearest k of all that the search has scored.
std::vector<Scored> NearestOf(const RangeSearch& search, size_t k) {
  std::vector<Scored> all;
  for (const Vertex vertex : search.scored())
    all.emplace_back(search.distances()[all.size()], vertex);
  std::sort(all.begin(), all.end());
  all.resize(k);
  return all;
}

// Algorithm 1 as printed, with two ordered sets, on a random graph.
TEST(RangeSearch, VisitsWhatAlgorithm1Does) {
  struct Tangle {
    size_t size() const { return edges.size(); }
    std::span<const Vertex> neighbors(Vertex vertex) const { return edges[vertex]; }
    std::vector<std::array<Vertex, 6>> edges = std::vector<std::array<Vertex, 6>>(2000);
  } graph;
  Random random(2);
  for (auto& row : graph.edges) std::ranges::generate(row, [&] { return random.Below(2000); });
  std::vector<float> distances(graph.size());
  std::iota(distances.begin(), distances.end(), 1000);
  random.Shuffle(distances);
  const auto score = [&](const Batch& batch, float* out) {
    for (const Vertex vertex : batch.rows) *out++ = distances[vertex];
  };

  for (const auto& [k, eps] : {std::pair(1, 0.4001f), {10, 0.3001f}, {100, 0.0f}, {300, 0.1001f}}) {
    std::set<Vertex> checked = {0};
    std::set<Scored> open = {{distances[0], 0}};
    std::set<Scored> best = open;
    const auto range = [&, k = k, eps = eps] {
      return std::ssize(best) < k ? kUnbounded : best.rbegin()->distance() * (1 + eps);
    };
    while (!open.empty() && open.begin()->distance() <= range()) {
      for (const Vertex next : graph.edges[open.extract(open.begin()).value().vertex()]) {
        if (!checked.insert(next).second) continue;
        open.emplace(distances[next], next);
        best.emplace(distances[next], next);
        if (std::ssize(best) > k) best.erase(*best.rbegin());
      }
    }
    RangeSearch search;
    const Vertex seed = 0;
    StoppingRule rule = {static_cast<size_t>(k), eps};
    EXPECT_TRUE(std::ranges::equal(search.Run(graph, score, {&seed, 1}, rule), best));
    EXPECT_EQ(search.distance_computations(), checked.size());

    EXPECT_EQ(search.Run(graph, score, {&seed, 1}, rule, Observer(), {.look_ahead = true}).size(),
              k);
    EXPECT_EQ(search.distance_computations(), search.visited().members().size());

    const std::span<const Vertex> scored = search.scored();
    const std::vector<Vertex> uninterrupted(scored.begin(), scored.end());
    search.Run(graph, score, {&seed, 1}, rule, Observer(),
               {.look_ahead = true, .interleaved = true});
    EXPECT_TRUE(std::ranges::equal(search.scored(), uninterrupted));

    const std::span<const Scored> rough =
        search.Run(graph, score, {&seed, 1}, rule, Observer(), {.rough_radius = true});
    EXPECT_TRUE(std::ranges::equal(rough, NearestOf(search, k)));
    EXPECT_GE(search.distance_computations(), checked.size());
    EXPECT_LE(search.distance_computations(), 1.03 * checked.size());
  }
}

// These are more candidates than the queue leaves unsorted.
TEST(RangeSearch, ExpandsManySeedsInTheOrderOfTheirDistances) {
  struct Isolated {
    size_t size() const { return 9000; }
    std::span<const Vertex> neighbors(Vertex vertex) const { return {&vertices[vertex], 1}; }
    std::vector<Vertex> vertices = std::vector<Vertex>(size());
  } graph;
  struct Recorder : Observer {
    void BeforeHop(const Frontier& frontier, size_t) { order.push_back(frontier.next()); }
    std::vector<Vertex> order;
  } recorder;
  std::iota(graph.vertices.begin(), graph.vertices.end(), 0);
  std::vector<Vertex> seeds = graph.vertices;
  Random(3).Shuffle(seeds);
  const auto score = [&](const Batch& batch, float* out) {
    for (const Vertex vertex : batch.rows) *out++ = 1.0f + vertex;
  };
  RangeSearch().Run(graph, score, seeds, {1, kUnlimitedEps}, recorder);
  EXPECT_EQ(recorder.order, graph.vertices);
}

}  // namespace
}  // namespace creg
