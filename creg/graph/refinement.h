#ifndef CREG_GRAPH_REFINEMENT_H_
#define CREG_GRAPH_REFINEMENT_H_

#include <cstdint>

#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Algorithm 5, once: optimises each edge of a random vertex that fails the MRNG check. The vertex
// depends on the seed and on `iteration` alone, so refining in stages equals refining at once.
// Returns how many edges were improved.
size_t RefineOnce(const Space& space, const IndexOptions& options, uint64_t iteration,
                  Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_REFINEMENT_H_
