#ifndef CREG_SEARCH_FRONTIER_H_
#define CREG_SEARCH_FRONTIER_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "creg/kernels/search_kernels.h"
#include "creg/search/heap.h"
#include "creg/search/scored.h"

namespace creg {

// The paper's S, R and r: the vertices still to expand, the best k so far, and the k-th distance.
// One sorted list serves as both S and R, with a mark on what has been expanded. The few vertices
// that do not fit it, or may not be results, wait in a heap.
class Frontier {
 public:
  // k is at least 1. The `spare` nearest beyond it are kept too, but do not widen the search.
  void Reset(size_t k, float eps, size_t spare) {
    insert_sorted_ = ActiveSearchKernels().insert_sorted;
    k_ = k;
    kept_ = k + spare;
    capacity_ = kept_ + kRoomWithinRange;
    if (storage_.size() <= kSortedKeysGuard + capacity_) {
      storage_.resize(kSortedKeysGuard + capacity_ + 1, std::numeric_limits<int64_t>::min());
    }
    keys_ = storage_.data() + kSortedKeysGuard;
    size_ = cursor_ = ties_ = 0;
    overflow_.clear();
    descending_ = true;
    eps_ = eps;
    radius_ = range_ = bound_ = std::numeric_limits<float>::infinity();
  }

  // Only a vertex nearer than this is worth offering.
  float bound() const { return bound_; }

  // A vertex that is not `admitted` is travelled through, but never returned.
  void Offer(Vertex vertex, float distance, bool admitted) {
    if (distance == radius_ && ++ties_ > kMaxTies) return;
    const int64_t key = Scored(distance, 2 * vertex).key();
    if (!admitted) return Defer(key);
    cursor_ = std::min(cursor_, insert_sorted_(key, keys_, size_));
    if (size_ < capacity_) {
      ++size_;
    } else if ((keys_[size_] & kExpanded) == 0) {
      Defer(keys_[size_]);
    }
    if (size_ >= k_) Shrink();
  }

  bool HasNext() const {
    return (cursor_ < size_ && DistanceOf(keys_[cursor_]) <= range_) ||
           (!overflow_.empty() && overflow_.top().distance() <= range_);
  }
  Vertex next() const { return VertexOf(NextIsListed() ? keys_[cursor_] : overflow_.top().key()); }
  void PopNext() {
    descending_ = cursor_ == 0;
    if (!NextIsListed()) return overflow_.Pop();
    keys_[cursor_] |= kExpanded;
    while (cursor_ < size_ && (keys_[cursor_] & kExpanded) != 0) ++cursor_;
  }

  // Whether the vertex popped last was the nearest so far.
  bool descending() const { return descending_; }

  // Nearest first: the best k, and if spares were asked for, all others within the bound.
  std::span<const Scored> Results() {
    results_.clear();
    for (size_t i = 0; i < size_; ++i) {
      if (i >= k_ && (kept_ == k_ || DistanceOf(keys_[i]) > bound_)) break;
      results_.emplace_back(DistanceOf(keys_[i]), VertexOf(keys_[i]));
    }
    return results_;
  }

 private:
  // Vertices at exactly the radius are followed, but not without end: among many copies of one
  // vector, every search would visit them all.
  static constexpr size_t kMaxTies = 256;
  static constexpr size_t kRoomWithinRange = 64;
  static constexpr int64_t kExpanded = 1;  // A key holds twice its vertex, and this mark.

  static float DistanceOf(int64_t key) { return Scored::FromKey(key).distance(); }
  static Vertex VertexOf(int64_t key) { return Scored::FromKey(key).vertex() / 2; }

  bool NextIsListed() const {
    return cursor_ < size_ && (overflow_.empty() || keys_[cursor_] < overflow_.top().key());
  }

  void Defer(int64_t key) {
    if (DistanceOf(key) <= range_) overflow_.Push(Scored::FromKey(key));
  }

  void Shrink() {
    const float radius = DistanceOf(keys_[k_ - 1]);
    ties_ *= radius == radius_;
    radius_ = radius;
    // The paper's r(1 + eps) would narrow a negative radius.
    range_ = radius + eps_ * std::abs(radius);
    if (size_ >= kept_) bound_ = std::max(DistanceOf(keys_[kept_ - 1]), range_);
    size_ -= DistanceOf(keys_[size_ - 1]) > bound_;  // Or every insertion would move it.
  }

  decltype(SearchKernels::insert_sorted) insert_sorted_ = nullptr;
  std::vector<int64_t> storage_;
  int64_t* keys_ = nullptr;
  size_t size_ = 0;
  size_t cursor_ = 0;  // Every key before it has been expanded.
  Heap<std::less<>> overflow_;
  std::vector<Scored> results_;
  size_t k_ = 1;
  size_t kept_ = 1;
  size_t capacity_ = 1;
  float eps_ = 0;
  float radius_ = 0;
  float range_ = 0;
  float bound_ = 0;
  size_t ties_ = 0;
  bool descending_ = true;
};

}  // namespace creg

#endif  // CREG_SEARCH_FRONTIER_H_
