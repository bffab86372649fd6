#ifndef CREG_TESTING_TEST_GRAPH_H_
#define CREG_TESTING_TEST_GRAPH_H_

#include <vector>

#include "creg/base/testing.h"
#include "creg/graph/construction.h"
#include "creg/graph/refinement.h"
#include "creg/graph/removal.h"
#include "creg/testing/test_data.h"

namespace creg {

// Vectors and a graph over them, without the index around them. Vertices are row numbers.
struct TestGraph {
  TestGraph(const TestData& points, const IndexOptions& options)
      : extension(ExtensionOptions::Of(options)),
        refinement(RefinementOptions::Of(options)),
        space(points.dimension, options.metric),
        graph(options.degree) {
    EXPECT_OK(space.Reserve(points.size()));
    for (size_t row = 0; row < points.size(); ++row) space.Append(points[row]);
    EXPECT_OK(graph.Open(points.size()));
    EXPECT_OK(graph.Reserve(points.size()));
  }

  // Inserts the next `count` vertices in one round, with a run for each `run_length` of them.
  void Insert(size_t count = 1, size_t run_length = 1) {
    InsertRound({space}, extension, RoundOf(count, run_length), team, graph, [](Vertex) {});
  }

  void InsertAll() {
    while (graph.size() < space.size()) Insert();
  }

  void InsertAllAtRandom(uint64_t seed) {
    while (graph.size() < space.size()) InsertAtRandom(space, seed, graph);
  }

  size_t Refine(size_t count = 1, size_t run_length = 1) {
    iterations += count;
    return RefineRound({space}, refinement, iterations - count, RoundOf(count, run_length), team,
                       graph);
  }

  void Remove(Vertex vertex) {
    EXPECT_TRUE(graph.TryCommit(PlanRemoval(space, graph, vertex)));
    graph.MarkRemoved(vertex);
  }

  static std::vector<Run> RoundOf(size_t count, size_t run_length) {
    std::vector<Run> round;
    for (size_t i = 0; i < count; i += run_length)
      round.push_back({i, std::min(count, i + run_length)});
    return round;
  }

  ExtensionOptions extension;
  RefinementOptions refinement;
  Space space;
  Graph graph;
  ThreadTeam team{2};
  uint64_t iterations = 0;
};

}  // namespace creg

#endif  // CREG_TESTING_TEST_GRAPH_H_
