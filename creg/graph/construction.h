#ifndef CREG_GRAPH_CONSTRUCTION_H_
#define CREG_GRAPH_CONSTRUCTION_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "creg/base/thread_team.h"
#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph.h"
#include "creg/graph/rounds.h"
#include "creg/search/searcher.h"

namespace creg {

// The rounds in which `count` vertices are added to a graph of `vertices`.
struct InsertionSchedule {
  std::vector<Run> RoundAfter(size_t added) const {
    return NextRound(count - added, vertices + added, threads);
  }

  // Takes an order of insertion that consists of passes, within which neighbours in the order are
  // near each other. It deals out each pass so that the runs of one round lie far apart, and so
  // seldom want the same edges, while the j-th run of each round goes on where that of the last
  // round ended, and so finds its surroundings in the cache.
  void SpreadRuns(std::span<const size_t> pass_ends, std::vector<Vertex>& order) const;

  size_t vertices;
  size_t count;
  size_t threads;
};

// Adds the next vertices, one round of them, to a graph that has their rows reserved. On one thread
// this is the paper's construction. It calls `on_linked` as soon as a vertex has all of its edges.
void InsertRound(const StoredVectors& vectors, const ExtensionOptions& options,
                 std::span<const Run> round, ThreadTeam& team, Graph& graph,
                 absl::FunctionRef<void(Vertex)> on_linked);

// Adds the next vertex with random edges.
Vertex InsertAtRandom(const Space& space, uint64_t seed, Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_CONSTRUCTION_H_
