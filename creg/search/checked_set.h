#ifndef CREG_SEARCH_CHECKED_SET_H_
#define CREG_SEARCH_CHECKED_SET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/storage/rows.h"

namespace creg {

// The paper's set C: one bit per vertex, which stays in the cache, and a list by which to clear it.
class CheckedSet {
 public:
  void Reset(size_t vertices) {
    if (size_ * kWordsClearedPerStore > words_.size()) {
      std::ranges::fill(words_, 0);
    } else {
      for (const Vertex vertex : members()) words_[vertex / 64] = 0;
    }
    size_ = 0;
    if (words_.size() * 64 < vertices) words_.resize(vertices / 64 + 1);
  }

  // Adds `vertices`, and returns those that are new. The result lasts until the next call.
  std::span<const Vertex> AddAll(std::span<const Vertex> vertices) {
    if (list_.size() < size_ + vertices.size()) list_.resize(2 * (size_ + vertices.size()));
    uint64_t* const words = words_.data();
    Vertex* const added = list_.data() + size_;
    size_t count = 0;
    // No branch: whether a neighbour is new is as good as random.
    for (const Vertex vertex : vertices) {
      const uint64_t word = words[vertex / 64];
      words[vertex / 64] = word | uint64_t{1} << (vertex % 64);
      added[count] = vertex;
      count += ~word >> (vertex % 64) & 1;
    }
    size_ += count;
    return {added, count};
  }

  bool Contains(Vertex vertex) const { return (words_[vertex / 64] >> (vertex % 64) & 1) != 0; }
  std::span<const Vertex> members() const { return {list_.data(), size_}; }

 private:
  static constexpr size_t kWordsClearedPerStore = 4;

  std::vector<uint64_t> words_;
  std::vector<Vertex> list_;
  size_t size_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_CHECKED_SET_H_
