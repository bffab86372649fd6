#ifndef CREG_GRAPH_REFINEMENT_H_
#define CREG_GRAPH_REFINEMENT_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/base/thread_team.h"
#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph.h"
#include "creg/graph/rounds.h"
#include "creg/search/searcher.h"

namespace creg {

// Runs one round of iterations, each of which improves the edges of one vertex, and returns how
// many edges were improved. The vertex depends on the seed and on the iteration's number alone, so
// on one thread refining in stages equals refining at once. On more, the rare improvement that
// conflicts with one from another run is dropped.
size_t RefineRound(const StoredVectors& vectors, const RefinementOptions& options,
                   uint64_t first_iteration, std::span<const Run> round, ThreadTeam& team,
                   Graph& graph);

// Commits the edits of each run in order, and returns how many still held.
size_t CommitPlans(std::span<const std::vector<EdgeEdit>> plans, Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_REFINEMENT_H_
