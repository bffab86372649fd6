#ifndef CREG_TUNING_QUERY_FITTING_H_
#define CREG_TUNING_QUERY_FITTING_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "creg/base/thread_team.h"
#include "creg/graph/rounds.h"
#include "creg/tuning/calibration.h"
#include "creg/tuning/searched_graph.h"

namespace creg {

// Refinement for queries that are unlike the stored vectors. The answers to such a query need not
// be near each other, so no short edge joins them. Where a cheap search misses an answer that a
// thorough one finds, a swap gives it an edge from one that was found. That edge is pinned.

struct FittingRound {
  std::span<const std::span<const float>> queries;  // One for each step of the runs.
  std::span<const Run> runs;
};

// Returns how many edges were made. `graph` is the one in `searched`.
size_t FitRound(const SearchedGraph& searched, const Calibration& calibration,
                const FittingRound& round, ThreadTeam& team, Graph& graph);

}  // namespace creg

#endif  // CREG_TUNING_QUERY_FITTING_H_
