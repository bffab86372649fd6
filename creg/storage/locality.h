#ifndef CREG_STORAGE_LOCALITY_H_
#define CREG_STORAGE_LOCALITY_H_

#include <cstddef>
#include <functional>
#include <vector>

#include "creg/base/thread_team.h"
#include "creg/storage/space.h"

namespace creg {

// The vertices from `first` on, in an order that puts near vectors near each other: split by
// two-means, again and again. The number of threads does not change it. Once `go_on`, if set,
// returns false, the order is left rough.
std::vector<Vertex> LocalityOrder(const Space& space, Vertex first, ThreadTeam& team,
                                  const std::function<bool()>& go_on = nullptr);

// The same order in a few passes, each eight times as dense as the last. Inserted so, a vertex
// finds its neighbours in the cache, and the first passes still give the graph its long edges.
std::vector<Vertex> CoarseToFine(const std::vector<Vertex>& order);

}  // namespace creg

#endif  // CREG_STORAGE_LOCALITY_H_
