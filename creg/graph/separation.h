#ifndef CREG_GRAPH_SEPARATION_H_
#define CREG_GRAPH_SEPARATION_H_

#include <optional>
#include <span>
#include <utility>

#include "creg/storage/graph.h"

namespace creg {

// Two of the distinct `sources` that no path joins, if there are any. It spreads from all at once,
// and ends when all have met or one part is exhausted, so it seldom goes far.
std::optional<std::pair<Vertex, Vertex>> FindSeparated(const Graph& graph,
                                                       std::span<const Vertex> sources);

}  // namespace creg

#endif  // CREG_GRAPH_SEPARATION_H_
