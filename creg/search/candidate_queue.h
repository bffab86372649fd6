#ifndef CREG_SEARCH_CANDIDATE_QUEUE_H_
#define CREG_SEARCH_CANDIDATE_QUEUE_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "creg/base/arithmetic.h"
#include "creg/kernels/search_kernels.h"
#include "creg/search/heap.h"
#include "creg/search/scored.h"

namespace creg {

// Algorithm 1's S: the vertices that are still to be expanded. Most that enter never leave, so they
// are not sorted. One vectorised pass, which has no branch to mispredict, finds the nearest. Only
// where there are too many for that do they move into a heap.
//
// Invariant: distances_ is infinite from size_ on.
class CandidateQueue {
 public:
  static constexpr size_t kMostAtOnce = 64;

  CandidateQueue() { std::ranges::fill(distances_, kUnbounded); }

  void Clear() {
    position_of_least_ = ActiveSearchKernels().position_of_least;
    std::fill_n(distances_, size_, kUnbounded);
    size_ = 0;
    tidy_at_ = kValuesPerGroup;
    heap_.clear();
    least_ = kUnknown;
  }

  // Adds those of a batch that `positions` names, which are at most kMostAtOnce.
  void Add(const Vertex* vertices, const float* distances, std::span<const uint32_t> positions) {
    size_t size = size_;
    for (const uint32_t i : positions) {
      distances_[size] = distances[i];
      vertices_[size++] = vertices[i];
    }
    size_ = size;
    least_ = kUnknown;
  }

  // Call it after each Add(). Now and then it drops the vertices beyond the range.
  void Tidy(float range) {
    if (size_ > tidy_at_) [[unlikely]]
      DropBeyond(range);
  }

  // The distance of the nearest vertex, or infinity if there is none.
  float least_distance() const {
    return NearestIsInHeap() ? heap_.top().distance() : distances_[least_];
  }
  Vertex nearest() const { return NearestIsInHeap() ? heap_.top().vertex() : vertices_[least_]; }

  void PopNearest() {
    if (NearestIsInHeap()) return heap_.Pop();
    --size_;
    distances_[least_] = distances_[size_];
    vertices_[least_] = vertices_[size_];
    distances_[size_] = kUnbounded;
    least_ = kUnknown;
  }

 private:
  // A pass over more would take longer than the heap does.
  static constexpr size_t kMostUnsorted = 2048;
  static constexpr size_t kUnknown = ~size_t{0};

  // It also makes least_ known.
  bool NearestIsInHeap() const {
    if (least_ == kUnknown) least_ = position_of_least_(distances_, size_);
    return !heap_.empty() && heap_.top().distance() <= distances_[least_];
  }

  [[gnu::noinline]] void DropBeyond(float range) {
    size_t kept = 0;
    for (size_t i = 0; i < size_; ++i) {
      const float distance = distances_[i];
      distances_[kept] = distance;
      vertices_[kept] = vertices_[i];
      kept += distance <= range;
    }
    if (4 * kept > 3 * kMostUnsorted) {
      for (size_t i = 0; i < kept; ++i) heap_.Push({distances_[i], vertices_[i]});
      kept = 0;
    }
    std::fill(distances_ + kept, distances_ + size_, kUnbounded);
    size_ = kept;
    tidy_at_ = std::min(kMostUnsorted, RoundUp(kept + kept / 2 + 16, kValuesPerGroup));
    least_ = kUnknown;
  }

  alignas(kCacheLineBytes) float distances_[kMostUnsorted + kMostAtOnce];
  Vertex vertices_[kMostUnsorted + kMostAtOnce];
  size_t size_ = 0;
  size_t tidy_at_ = 0;
  mutable size_t least_ = kUnknown;  // The position of the least distance.
  Heap<std::less<>> heap_;
  decltype(SearchKernels::position_of_least) position_of_least_ = nullptr;
};

}  // namespace creg

#endif  // CREG_SEARCH_CANDIDATE_QUEUE_H_
