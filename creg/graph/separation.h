#ifndef CREG_GRAPH_SEPARATION_H_
#define CREG_GRAPH_SEPARATION_H_

#include <optional>
#include <span>

#include "creg/graph/graph_draft.h"

namespace creg {

// Finds two of the distinct `sources` that no path joins, if there are any. It spreads from all at
// once, and ends when all have met or one part is exhausted, so it seldom goes far.
std::optional<Edge> FindSeparated(const GraphDraft& graph, std::span<const Vertex> sources);

// Gives `edit` the witnesses that it needs. It was the last taken, and left the draft connected.
void AddWitnesses(const GraphDraft& graph, EdgeEdit& edit);

}  // namespace creg

#endif  // CREG_GRAPH_SEPARATION_H_
