#ifndef CREG_SEARCH_FRONTIER_H_
#define CREG_SEARCH_FRONTIER_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>

#include "creg/search/heap.h"
#include "creg/search/scored.h"

namespace creg {

// The paper's S, R and r: the vertices still to expand, the best k so far, and the k-th distance.
class Frontier {
 public:
  // k is at least 1.
  void Reset(size_t k, float eps) {
    candidates_.clear();
    results_.clear();
    k_ = k;
    eps_ = eps;
    radius_ = range_ = bound_ = std::numeric_limits<float>::infinity();
  }

  // Only a vertex nearer than this is worth offering.
  float bound() const { return bound_; }

  // A vertex that is not `admitted` is travelled through, but never returned.
  void Offer(Vertex vertex, float distance, bool admitted) {
    if (distance == radius_ && ++ties_ > kMaxTies) return;
    const Scored entry(distance, vertex);
    if (distance < range_) candidates_.Push(entry);
    if (distance >= radius_ || !admitted) return;
    if (results_.size() < k_) {
      results_.Push(entry);
      if (results_.size() < k_) return;
    } else {
      results_.ReplaceTop(entry);
    }
    Shrink(results_.top().distance());
  }

  bool HasNext() const { return !candidates_.empty() && candidates_.top().distance() <= range_; }
  Vertex next() const { return candidates_.top().vertex(); }
  void PopNext() { candidates_.Pop(); }

  // Nearest first. Ends the search.
  std::span<const Scored> SortedResults() {
    std::sort(results_.entries().begin(), results_.entries().end());
    return results_.entries();
  }

 private:
  // Vertices at exactly the radius are followed, but not without end: among many copies of one
  // vector, every search would visit them all.
  static constexpr size_t kMaxTies = 256;

  void Shrink(float radius) {
    if (radius != radius_) ties_ = 0;
    radius_ = radius;
    // The paper's r(1 + eps) would narrow a negative radius.
    range_ = radius + eps_ * std::abs(radius);
    bound_ = std::max(radius_, range_);
  }

  Heap<std::less<>> candidates_;
  Heap<std::greater<>> results_;
  size_t k_ = 1;
  float eps_ = 0;
  float radius_ = 0;
  float range_ = 0;
  float bound_ = 0;
  size_t ties_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_FRONTIER_H_
