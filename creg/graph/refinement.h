#ifndef CREG_GRAPH_REFINEMENT_H_
#define CREG_GRAPH_REFINEMENT_H_

#include <cstddef>
#include <cstdint>

#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Improves the edges of one vertex: by Algorithm 5, which optimises each that fails the MRNG check,
// or by local swaps. The vertex depends on the seed and on `iteration` alone, so refining in stages
// equals refining at once. Returns how many edges were improved.
size_t RefineOnce(const Space& space, const IndexOptions& options, uint64_t iteration,
                  Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_REFINEMENT_H_
