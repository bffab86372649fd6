#ifndef CREG_GRAPH_REMOVED_SET_H_
#define CREG_GRAPH_REMOVED_SET_H_

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "creg/base/rows.h"
#include "creg/base/status_macros.h"

namespace creg {

// The numbers of the removed vertices, as a Fenwick tree, which finds the n-th of the others in
// logarithmic time. Until the first removal it takes no memory and no time.
//
// Invariant: node i, counted from 1, holds how many of the i & -i vertices below i are removed.
// A reader beside the writer may meet half an update, and then gets a vertex that is slightly off.
class RemovedSet {
 public:
  // Call it before the first Insert().
  absl::Status Reserve(size_t capacity) {
    CREG_RETURN_IF_ERROR(nodes_.Reserve(capacity + 1));
    CREG_RETURN_IF_ERROR(marks_.Reserve(capacity));
    capacity_ = capacity;
    return absl::OkStatus();
  }

  void Insert(Vertex vertex) {
    marks_.data()[vertex] = true;
    for (size_t i = vertex + size_t{1}; i <= capacity_; i += i & -i) {
      nodes_.data()[i].fetch_add(1, std::memory_order_relaxed);
    }
    size_.fetch_add(1, std::memory_order_release);
  }

  // Only the writer and its helpers may ask.
  bool Contains(Vertex vertex) const { return size() > 0 && marks_.data()[vertex]; }

  // The vertex that has `rank` others below it that are not removed, and is not removed itself.
  size_t NthOther(size_t rank) const {
    if (size() == 0) return rank;
    size_t below = 0;
    for (size_t step = std::bit_floor(capacity_); step > 0; step /= 2) {
      if (below + step > capacity_) continue;
      const size_t others = step - nodes_.data()[below + step].load(std::memory_order_relaxed);
      if (others > rank) continue;
      below += step;
      rank -= others;
    }
    return below;
  }

  size_t size() const { return size_.load(std::memory_order_acquire); }

 private:
  Rows<std::atomic<uint32_t>> nodes_{1, PageSize::kSmall};
  Rows<bool> marks_{1, PageSize::kSmall};
  size_t capacity_ = 0;
  std::atomic<uint32_t> size_ = 0;
};

}  // namespace creg

#endif  // CREG_GRAPH_REMOVED_SET_H_
