#ifndef BASELINES_GRAPH_SEEDS_H_
#define BASELINES_GRAPH_SEEDS_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/rows.h"

namespace creg::baselines {

// The distinct vertices `first`, and then others at random until there are `count`, or all `size`.
// From the same `random`, a longer list starts with the shorter one.
inline std::vector<Vertex> PadAtRandom(std::span<const Vertex> first, size_t count, size_t size,
                                       Random random) {
  std::vector<Vertex> vertices(first.begin(), first.end());
  std::vector<bool> taken(size);
  for (const Vertex vertex : first) taken[vertex] = true;
  while (vertices.size() < std::min(count, size)) {
    const Vertex vertex = random.Below(size);
    if (!taken[vertex]) vertices.push_back(vertex);
    taken[vertex] = true;
  }
  return vertices;
}

}  // namespace creg::baselines

#endif  // BASELINES_GRAPH_SEEDS_H_
