#ifndef CREG_VECTOR_STORE_LOCALITY_H_
#define CREG_VECTOR_STORE_LOCALITY_H_

#include <cstddef>
#include <functional>
#include <vector>

#include "creg/base/thread_team.h"
#include "creg/vector_store/space.h"

namespace creg {

// The vertices from `first` on, in an order that puts near vectors near each other: split by
// two-means, again and again. The number of threads does not change it. Once `go_on`, if set,
// returns false, the order is left rough.
std::vector<Vertex> LocalityOrder(const Space& space, Vertex first, ThreadTeam& team,
                                  const std::function<bool()>& go_on = nullptr);

// Turns such an order into a few passes over it, each eight times as dense as the last, and returns
// where each pass ends. Inserted so, a vertex finds its neighbours in the cache, and the first
// passes still give the graph its long edges.
std::vector<size_t> ArrangeCoarseToFine(std::vector<Vertex>& order);

}  // namespace creg

#endif  // CREG_VECTOR_STORE_LOCALITY_H_
