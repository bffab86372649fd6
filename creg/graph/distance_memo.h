#ifndef CREG_GRAPH_DISTANCE_MEMO_H_
#define CREG_GRAPH_DISTANCE_MEMO_H_

#include <array>
#include <limits>
#include <span>

#include "creg/search/range_search.h"

namespace creg {

// Watches a search and remembers most of its distances. They are lower bounds, since the search
// abandons long ones; or estimates, if it ran on codes.
class DistanceMemo : public Observer {
 public:
  DistanceMemo() { entries_.fill({kNoVertex, 0}); }

  void OnScored(std::span<const Vertex> vertices, const float* distances) {
    for (const Vertex vertex : vertices) entries_[SlotOf(vertex)] = {vertex, *distances++};
  }

  // It is minus infinity for a vertex that was not seen, or has been crowded out.
  float AtLeast(Vertex vertex) const {
    const Entry& entry = entries_[SlotOf(vertex)];
    return entry.vertex == vertex ? entry.distance : -std::numeric_limits<float>::infinity();
  }

 private:
  struct Entry {
    Vertex vertex;
    float distance;
  };
  // The table then fits the first-level cache, and holds a few times the distances of a search.
  static constexpr int kBits = 12;

  static size_t SlotOf(Vertex vertex) { return vertex * 0x9e3779b1u >> (32 - kBits); }

  std::array<Entry, 1 << kBits> entries_;
};

}  // namespace creg

#endif  // CREG_GRAPH_DISTANCE_MEMO_H_
