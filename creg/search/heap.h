#ifndef CREG_SEARCH_HEAP_H_
#define CREG_SEARCH_HEAP_H_

#include <cstddef>
#include <vector>

#include "creg/search/scored.h"

namespace creg {

// A binary heap with the entry that is `Before` all others on top. Unlike std::priority_queue it
// can replace its top in one pass, and picks a child without a branch.
template <typename Before>
class Heap {
 public:
  bool empty() const { return entries_.empty(); }
  size_t size() const { return entries_.size(); }
  Scored top() const { return entries_.front(); }
  void clear() { entries_.clear(); }

  void Push(Scored entry) {
    entries_.push_back(entry);
    SiftUp(size() - 1, entry);
  }

  void Pop() {
    const Scored last = entries_.back();
    entries_.pop_back();
    if (!empty()) ReplaceTop(last);
  }

  // Most entries belong near the leaves, so the hole goes all the way down first.
  void ReplaceTop(Scored entry) {
    Scored* const entries = entries_.data();
    const size_t count = size();
    size_t hole = 0;
    size_t child = 1;
    for (; child + 1 < count; child = 2 * hole + 1) {
      child += Before()(entries[child + 1], entries[child]);
      entries[hole] = entries[child];
      hole = child;
    }
    if (child < count) {
      entries[hole] = entries[child];
      hole = child;
    }
    SiftUp(hole, entry);
  }

  // Reordering them ends their use as a heap, until clear().
  std::vector<Scored>& entries() { return entries_; }

 private:
  void SiftUp(size_t hole, Scored entry) {
    Scored* const entries = entries_.data();
    for (; hole > 0 && Before()(entry, entries[(hole - 1) / 2]); hole = (hole - 1) / 2) {
      entries[hole] = entries[(hole - 1) / 2];
    }
    entries[hole] = entry;
  }

  std::vector<Scored> entries_;
};

}  // namespace creg

#endif  // CREG_SEARCH_HEAP_H_
