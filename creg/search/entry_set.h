#ifndef CREG_SEARCH_ENTRY_SET_H_
#define CREG_SEARCH_ENTRY_SET_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <span>
#include <vector>

#include "creg/base/rows.h"

namespace creg {

// Vertices that searches start from. One thread may change the set while others read it. A reader
// may then get a mixture of the old and the new members, all of which are vertices of the graph.
class EntrySet {
 public:
  // Every query scores all entries. Past this many, a cluster has to be reached by the edges.
  static constexpr size_t kCapacity = 4096;

  size_t size() const { return size_.load(std::memory_order_acquire); }

  void AppendTo(std::vector<Vertex>& seeds) const {
    const size_t first = seeds.size();
    seeds.resize(first + size());
    for (size_t i = first; i < seeds.size(); ++i) {
      seeds[i] = members_[i - first].load(std::memory_order_acquire);
    }
  }

  std::vector<Vertex> ToVector() const {
    std::vector<Vertex> members;
    AppendTo(members);
    return members;
  }

  // These drop what does not fit.
  void Assign(std::span<const Vertex> members) {
    const size_t count = std::min(members.size(), kCapacity);
    for (size_t i = 0; i < count; ++i) members_[i].store(members[i], std::memory_order_release);
    size_.store(count, std::memory_order_release);
  }
  void Add(Vertex vertex) {
    if (size() == kCapacity) return;
    members_[size()].store(vertex, std::memory_order_release);
    size_.store(size() + 1, std::memory_order_release);
  }

  // Puts `heir` in the place of `vertex`, wherever that is a member.
  void Replace(Vertex vertex, Vertex heir) {
    for (std::atomic<Vertex>& member : std::span(members_).first(size())) {
      if (member.load(std::memory_order_relaxed) == vertex) {
        member.store(heir, std::memory_order_release);
      }
    }
  }

 private:
  std::array<std::atomic<Vertex>, kCapacity> members_ = {};
  std::atomic<size_t> size_ = 0;
};

// The entries that an index has learnt, beside the evenly spaced ones.
struct LearntEntries {
  EntrySet for_clusters;  // There is one in each cluster that searches did not find.
  EntrySet for_queries;   // These are frequent answers.
};

}  // namespace creg

#endif  // CREG_SEARCH_ENTRY_SET_H_
