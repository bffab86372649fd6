#include "creg/tuning/entry_choice.h"

#include <algorithm>
#include <functional>

#include "creg/base/quantile.h"
#include "creg/search/entry_router.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

// A search has ended far from a vertex if it came no nearer than so many of its shorter edges. The
// first test is narrower than a real search, so that it also fails where that only sometimes does.
// Real data has many slight clusters, so a failure that is not very far needs a wide one too.
constexpr size_t kNarrowTest = 4;
constexpr size_t kWideTest = 24;
constexpr float kFarInEdges = 2;
constexpr float kVeryFarInEdges = 3;
constexpr size_t kTestsPerCluster = 16;
constexpr size_t kTestsPerRound = 64;
constexpr size_t kMostPasses = 5;
// A pass is the last if fewer than one in so many of its tests found a cluster.
constexpr size_t kTestsPerFinding = 500;

// More entries for queries cost more distances than they save.
constexpr size_t kEntriesForQueries = 16;
constexpr size_t kQueriesForEntries = 256;
constexpr size_t kWidthToAnswer = 32;

float LowerQuartileOfWeights(const Graph& graph, Vertex vertex) {
  std::vector<float> weights(graph.weights(vertex).begin(), graph.weights(vertex).end());
  std::ranges::transform(weights, weights.begin(), WeightAsLength);
  return Percentile(weights, 25);
}

// The tests run at once. Those that fail are repeated in turn, since one entry may mend several.
void AddThoseOutOfReach(const SearchedGraph& searched, std::span<const ReachTest> tests,
                        ThreadTeam& team, std::vector<Vertex>& entries) {
  std::vector<char> failed(tests.size());
  team.ForEach(tests.size(),
               [&](size_t i) { failed[i] = IsOutOfReach(searched, entries, tests[i]); });
  const size_t before = entries.size();
  for (size_t i = 0; i < tests.size(); ++i) {
    if (failed[i] && (entries.size() == before || IsOutOfReach(searched, entries, tests[i]))) {
      entries.push_back(tests[i].vertex);
    }
  }
}

}  // namespace

size_t VerticesPerTest(size_t vertices, size_t clusters) {
  return std::clamp<size_t>(vertices / (kTestsPerCluster * (clusters + 1)), 4, 32);
}

bool IsOutOfReach(const SearchedGraph& searched, std::span<const Vertex> learnt, ReachTest test) {
  const Vertex vertex = test.vertex;
  const Space& space = searched.vectors.space;
  const Scratch scratch;
  // The evenly spaced entries move as the index changes, so no cluster may rely on one of them.
  RouteAtRandom(searched.graph, searched.entry_vertices, Random(test.number), scratch->seeds);
  scratch->seeds.insert(scratch->seeds.end(), learnt.begin(), learnt.end());
  const Query query = space.QueryOf(vertex, scratch->query);
  // Under the plain inner product, neighbours can be nearer than the vertex itself. Nothing then
  // tells how far is far.
  const float own = space.Distance(query, vertex);
  const float edge = LowerQuartileOfWeights(searched.graph, vertex) - own;
  if (edge < 0) return false;
  const auto gap_after = [&](size_t width) {
    TargetWatcher watcher(vertex);
    const std::span<const Scored> found =
        scratch->searcher.Run(searched.graph, searched.vectors, query, scratch->seeds, {width, 0},
                              {.rows = &searched.vectors.rows()}, watcher);
    return watcher.seen || found.empty() ? 0 : found.front().distance() - own;
  };
  const float gap = gap_after(kNarrowTest);
  return gap > kVeryFarInEdges * edge ||
         (gap > kFarInEdges * edge && gap_after(kWideTest) > kFarInEdges * edge);
}

// A new entry changes where other searches begin, so passes are made until one finds little.
std::vector<Vertex> EntriesForClusters(const SearchedGraph& searched, ThreadTeam& team) {
  std::vector<Vertex> entries;
  for (size_t pass = 0; pass < kMostPasses; ++pass) {
    const size_t before = entries.size();
    const size_t size = searched.graph.vertex_count();
    const size_t stride = VerticesPerTest(size, before);
    const size_t tests = size / stride;
    std::vector<ReachTest> round;
    for (size_t i = 0; i < tests && entries.size() < EntrySet::kCapacity; ++i) {
      const size_t number = pass * size + i;
      round.push_back(
          {searched.graph.NthVertex(i * stride + Random(number).Below(stride)), number});
      if (round.size() < kTestsPerRound && i + 1 < tests) continue;
      AddThoseOutOfReach(searched, round, team, entries);
      round.clear();
    }
    if ((entries.size() - before) * kTestsPerFinding < tests) break;
  }
  return entries;
}

std::vector<Vertex> FrequentAnswers(const SearchedGraph& searched, std::span<const float> queries,
                                    ThreadTeam& team) {
  const Space& space = searched.vectors.space;
  const size_t count = std::min(kQueriesForEntries, queries.size() / space.dimension());
  std::vector<Vertex> spaced;
  RouteEvenly(searched.graph, searched.entry_vertices, spaced);
  const auto for_each_query = [&](const auto& visit) {
    team.ForEach(count, [&](size_t i) {
      const Scratch scratch;
      const auto values = queries.subspan(i * space.dimension(), space.dimension());
      visit(i, space.PrepareQuery(values, scratch->query), scratch);
    });
  };
  std::vector<Vertex> answers(count);
  std::vector<float> nearest_entry(count);
  for_each_query([&](size_t i, const Query& query, const Scratch& scratch) {
    RouteQuery(searched.graph, searched.entry_vertices, scratch->seeds);
    const auto found = scratch->searcher.range_search().Run(searched.graph, space.ScorerFor(query),
                                                            scratch->seeds, {kWidthToAnswer, 0});
    answers[i] = found.empty() ? spaced.front() : found.front().vertex();
    std::vector<float> distances(spaced.size());
    space.Score(query, {spaced}, distances.data());
    nearest_entry[i] = std::ranges::min(distances);
  });
  std::vector<float> distances(count * count);
  for_each_query([&](size_t i, const Query& query, const Scratch&) {
    space.Score(query, {answers}, &distances[i * count]);
  });

  // Each step takes the answer that saves the most distance to the other queries.
  std::vector<Vertex> entries;
  while (entries.size() < std::min(kEntriesForQueries, count)) {
    std::vector<double> savings(count);
    for (size_t i = 0; i < count; ++i) {
      for (size_t j = 0; j < count; ++j) {
        if (j != i) savings[j] += std::max(0.0f, nearest_entry[i] - distances[i * count + j]);
      }
    }
    const size_t best = std::ranges::max_element(savings) - savings.begin();
    if (!(savings[best] > 0)) break;
    entries.push_back(answers[best]);
    for (size_t i = 0; i < count; ++i) {
      nearest_entry[i] = std::min(nearest_entry[i], distances[i * count + best]);
    }
  }
  return entries;
}

std::vector<Vertex> OutstandingVertices(const SearchedGraph& searched, const DataScale& scale) {
  if (!(scale.longest_vector > scale.outstanding_length)) return {};
  const std::vector<float> lengths =
      LengthsOfRows(searched.vectors.space, searched.graph.size()).value_or(std::vector<float>());
  std::vector<Vertex> vertices;
  for (Vertex vertex = 0; vertex < lengths.size(); ++vertex) {
    if (lengths[vertex] > scale.outstanding_length && !searched.graph.IsRemoved(vertex)) {
      vertices.push_back(vertex);
    }
  }
  std::ranges::stable_sort(vertices, std::greater(), [&](Vertex v) { return lengths[v]; });
  vertices.resize(std::min(vertices.size(), kMostOutstandingEntries));
  return vertices;
}

}  // namespace creg
