#ifndef BASELINES_KNN_REPAIR_H_
#define BASELINES_KNN_REPAIR_H_

#include <cstddef>
#include <span>

#include "baselines/knn/edge_lists.h"

// Both add edges until every vertex can be reached from `root`.
namespace creg::baselines {

// NSG's way: a stray is linked from the nearest reached vertex that a search for it scores, or
// failing that from the root.
void LinkStraysFromNearest(const Space& space, Vertex root, std::span<const Vertex> seeds,
                           size_t width, NeighborLists& graph);

// NSSG's way: a stray is linked from the first reached vertex that has fewer than `degree` edges,
// or failing that from the root.
void LinkStraysFromFirstWithRoom(Vertex root, size_t degree, NeighborLists& graph);

}  // namespace creg::baselines

#endif  // BASELINES_KNN_REPAIR_H_
