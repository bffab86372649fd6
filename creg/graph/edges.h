#ifndef CREG_GRAPH_EDGES_H_
#define CREG_GRAPH_EDGES_H_

#include <cstdint>
#include <span>

#include "absl/container/inlined_vector.h"
#include "creg/base/rows.h"
#include "creg/kernels/search_kernels.h"

namespace creg {

// The weight of an edge that was made for the user's queries, whatever its length. Giving it up
// would cost more than any change could gain, so the algorithms keep it without knowing of it.
inline constexpr float kPinnedWeight = -1e37f;

// For comparing lengths: a pinned edge counts as long.
inline float WeightAsLength(float weight) { return weight == kPinnedWeight ? -weight : weight; }

// One end of an edge.
struct Link {
  Vertex to;
  float weight;
};

struct Edge {
  Vertex a;
  Vertex b;
};

// The slot of `vertex` that points at `old` is to hold `link` instead.
struct SlotChange {
  Vertex vertex;
  Vertex old;
  Link link;
};

// A change of a graph that has been planned, and not yet made. It leaves a regular, connected graph
// regular and connected, provided that the edges it removes are there, those it adds are not, and
// its witnesses are there.
struct EdgeEdit {
  absl::InlinedVector<SlotChange, 4> changes = {};  // A swap of two edges allocates nothing.
  // Together with the added edges, these connect the ends of all removed edges. They are needed
  // only if another edit may be committed between this one's planning and its own commit.
  absl::InlinedVector<Edge, 3> witnesses = {};
};

// The operations on edges that a Graph and a GraphDraft share. `Derived` has degree(),
// neighbors(vertex), weights(vertex) and SetSlot(vertex, slot, link).
template <typename Derived>
class EdgeOperations {
 public:
  bool HasEdge(Vertex from, Vertex to) const { return SlotOf(from, to) < self().degree(); }

  // The edge must exist.
  float Weight(Vertex from, Vertex to) const { return self().weights(from)[SlotOf(from, to)]; }

  // Points the slot of `vertex` that holds `old`, which must exist, somewhere else.
  void Relink(Vertex vertex, Vertex old, Link link) {
    static_cast<Derived&>(*this).SetSlot(vertex, SlotOf(vertex, old), link);
  }

  // Both vertices need an empty slot.
  void AddEdge(Vertex a, Vertex b, float weight) {
    Relink(a, a, {b, weight});
    Relink(b, b, {a, weight});
  }

  // Replaces the edge between `first` and `second` by one from each to `vertex`, which needs two
  // empty slots.
  void SplitEdge(Vertex vertex, Link first, Link second) {
    Relink(vertex, vertex, first);
    Relink(vertex, vertex, second);
    Relink(first.to, second.to, {vertex, first.weight});
    Relink(second.to, first.to, {vertex, second.weight});
  }

 private:
  const Derived& self() const { return static_cast<const Derived&>(*this); }

  uint32_t SlotOf(Vertex from, Vertex to) const {
    const std::span<const Vertex> row = self().neighbors(from);
    return find_(to, row.data(), row.size());
  }

  decltype(SearchKernels::find) find_ = ActiveSearchKernels().find;
};

}  // namespace creg

#endif  // CREG_GRAPH_EDGES_H_
