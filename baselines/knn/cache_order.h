#ifndef BASELINES_KNN_CACHE_ORDER_H_
#define BASELINES_KNN_CACHE_ORDER_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "creg/base/rows.h"

namespace creg::baselines {

// All vertices, each one near the one before where possible, so that work done in this order finds
// its vectors in the cache. neighbors(vertex) is a range of vertices, nearest first.
template <typename Neighbors>
std::vector<Vertex> CacheOrder(size_t size, const Neighbors& neighbors) {
  std::vector<Vertex> order;
  order.reserve(size);
  std::vector<bool> listed(size);
  const auto nearest_unlisted = [&](Vertex vertex) -> std::optional<Vertex> {
    for (const Vertex neighbor : neighbors(vertex)) {
      if (!listed[neighbor]) return neighbor;
    }
    return std::nullopt;
  };
  std::vector<Vertex> path;
  for (Vertex root = 0; root < size;) {
    if (path.empty() && listed[root]) {
      ++root;
    } else if (const auto next = path.empty() ? root : nearest_unlisted(path.back())) {
      listed[*next] = true;
      order.push_back(*next);
      path.push_back(*next);
    } else {
      path.pop_back();
    }
  }
  return order;
}

}  // namespace creg::baselines

#endif  // BASELINES_KNN_CACHE_ORDER_H_
