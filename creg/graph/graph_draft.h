#ifndef CREG_GRAPH_GRAPH_DRAFT_H_
#define CREG_GRAPH_GRAPH_DRAFT_H_

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/graph/graph.h"

namespace creg {

// A graph as it would be after some changes. Every algorithm plans on a draft and only reads the
// graph itself, so several threads can plan at once, and no search ever sees a change half-way.
//
// Invariant: a vertex that has been changed has a private copy of its slots, and any other is read
// from the graph, which does not change meanwhile. A span of slots lasts until the next change.
class GraphDraft : public EdgeOperations<GraphDraft> {
 public:
  explicit GraphDraft(const Graph& graph) : graph_(graph), degree_(graph.degree()) {}

  std::span<const Vertex> neighbors(Vertex vertex) const {
    const uint32_t copy = CopyOf(vertex);
    return copy == kNoCopy ? graph_.neighbors(vertex)
                           : std::span(&neighbors_[copy * degree_], degree_);
  }
  std::span<const float> weights(Vertex vertex) const {
    const uint32_t copy = CopyOf(vertex);
    return copy == kNoCopy ? graph_.weights(vertex) : std::span(&weights_[copy * degree_], degree_);
  }

  void SetSlot(Vertex vertex, uint32_t slot, Link link);

  // Adds a vertex that the graph does not have yet, with a link for every slot.
  void AddVertex(Vertex vertex, std::span<const Link> links);

  // Each of these ends the change that began with the last call of one of them. The first undoes
  // it. The others keep it in the draft, and TakeEdit() returns its net effect for a commit.
  void Revert();
  void Keep() { history_.clear(); }
  EdgeEdit TakeEdit();

  // Lets `edit`, which was the last taken, rely on an edge of the draft.
  static void AddWitness(Edge edge, EdgeEdit& edit);

  void Prefetch(Vertex vertex) const { graph_.Prefetch(vertex); }
  size_t capacity() const { return graph_.capacity(); }
  size_t degree() const { return degree_; }
  const Graph& original() const { return graph_; }

 private:
  static constexpr uint32_t kNoCopy = ~uint32_t{0};

  struct Entry {
    Vertex vertex = kNoVertex;
    uint32_t copy = kNoCopy;
  };

  struct PastSlot {
    Vertex vertex;
    uint32_t slot;
    Link before;
  };

  // The place of the vertex in the hash table, or the free one where it belongs.
  size_t PlaceOf(Vertex vertex) const {
    const size_t mask = entries_.size() - 1;
    size_t place = vertex * uint64_t{0x9e3779b97f4a7c15} >> 32 & mask;
    while (entries_[place].vertex != vertex && entries_[place].copy != kNoCopy) {
      place = (place + 1) & mask;
    }
    return place;
  }
  uint32_t CopyOf(Vertex vertex) const {
    return maybe_copied_[vertex % maybe_copied_.size()] ? entries_[PlaceOf(vertex)].copy : kNoCopy;
  }
  uint32_t NewCopy(Vertex vertex);

  const Graph& graph_;
  size_t degree_;
  // This filter fits the first-level cache, and answers for nearly every unchanged vertex.
  std::bitset<1 << 16> maybe_copied_;
  std::vector<Entry> entries_;
  std::vector<Vertex> neighbors_;
  std::vector<float> weights_;
  std::vector<PastSlot> history_;
};

}  // namespace creg

#endif  // CREG_GRAPH_GRAPH_DRAFT_H_
