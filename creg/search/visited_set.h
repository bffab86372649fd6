#ifndef CREG_SEARCH_VISITED_SET_H_
#define CREG_SEARCH_VISITED_SET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "creg/base/rows.h"
#include "creg/kernels/search_kernels.h"

namespace creg {

// The paper's set C of checked vertices: one bit for each, which stays in the cache, and a list by
// which to clear them.
//
// Invariant: the list holds exactly the vertices whose bits are set.
class VisitedSet {
 public:
  void Reset(size_t vertices) {
    if (size_ * kWordsClearedPerStore > words_.size()) {
      std::ranges::fill(words_, 0);
    } else {
      for (const Vertex vertex : members()) words_[vertex / 64] = 0;
    }
    size_ = 0;
    set_bits_ = ActiveSearchKernels().set_bits;
    if (words_.size() * 64 > vertices) return;
    const size_t words = std::max(vertices / 64 + 1, words_.size() * 3 / 2);
    list_ = std::make_unique_for_overwrite<Vertex[]>(words * 64);  // Mostly never touched.
    words_.resize(words);                                          // Last, in case memory runs out.
  }

  // Adds `vertices`, and returns those that are new. The result lasts until Reset().
  std::span<const Vertex> AddAll(std::span<const Vertex> vertices) {
    Vertex* const added = list_.get() + size_;
    const size_t count = set_bits_(vertices, words_.data(), added);
    size_ += count;
    return {added, count};
  }

  bool Contains(Vertex vertex) const { return (words_[vertex / 64] >> (vertex % 64) & 1) != 0; }
  std::span<const Vertex> members() const { return {list_.get(), size_}; }

 private:
  static constexpr size_t kWordsClearedPerStore = 4;

  decltype(SearchKernels::set_bits) set_bits_ = nullptr;
  std::vector<uint64_t> words_;
  std::unique_ptr<Vertex[]> list_;
  size_t size_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_VISITED_SET_H_
