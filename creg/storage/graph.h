#ifndef CREG_STORAGE_GRAPH_H_
#define CREG_STORAGE_GRAPH_H_

#include <algorithm>
#include <cstddef>
#include <span>

#include "creg/base/status_macros.h"
#include "creg/storage/rows.h"

namespace creg {

// `degree` weighted edge slots per vertex, in no order. An empty slot points at its own vertex, so
// a search can follow every slot without a test.
class Graph {
 public:
  // One end of an edge.
  struct Link {
    Vertex to;
    float weight;
  };

  // What a slot held before Relink().
  struct Change {
    Vertex vertex;
    uint32_t slot;
    Link before;
  };

  explicit Graph(size_t degree) : neighbors_(degree), weights_(degree) {}

  absl::Status Reserve(size_t size) {
    CREG_RETURN_IF_ERROR(neighbors_.Reserve(size));
    return weights_.Reserve(size);
  }

  // Needs room from Reserve().
  Vertex AddIsolatedVertex() {
    const auto vertex = static_cast<Vertex>(size());
    std::ranges::fill(neighbors_.Append(), vertex);
    std::ranges::fill(weights_.Append(), 0.0f);
    return vertex;
  }

  std::span<const Vertex> neighbors(Vertex vertex) const { return neighbors_[vertex]; }
  std::span<const float> weights(Vertex vertex) const { return weights_[vertex]; }

  bool HasEdge(Vertex from, Vertex to) const {
    uint32_t matches = 0;  // Counting vectorises; an early return does not.
    for (const Vertex neighbor : neighbors(from)) matches += neighbor == to;
    return matches != 0;
  }

  // The edge must exist.
  float Weight(Vertex from, Vertex to) const { return weights(from)[SlotOf(from, to)]; }

  // Points the slot of `vertex` that holds `old`, which must exist, somewhere else.
  Change Relink(Vertex vertex, Vertex old, Link link) {
    const uint32_t slot = SlotOf(vertex, old);
    const Change change = {vertex, slot, {old, weights(vertex)[slot]}};
    Set(vertex, slot, link);
    return change;
  }
  void Undo(const Change& change) { Set(change.vertex, change.slot, change.before); }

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

  // Leaves a graph that can only be searched.
  void DropWeights() { weights_ = Rows<float>(degree()); }

  size_t size() const { return neighbors_.size(); }
  size_t degree() const { return neighbors_.width(); }
  Rows<Vertex>& neighbor_rows() { return neighbors_; }
  Rows<float>& weight_rows() { return weights_; }
  const Rows<Vertex>& neighbor_rows() const { return neighbors_; }
  const Rows<float>& weight_rows() const { return weights_; }

 private:
  uint32_t SlotOf(Vertex from, Vertex to) const {
    const std::span<const Vertex> row = neighbors(from);
    return std::ranges::find(row, to) - row.begin();
  }

  void Set(Vertex vertex, uint32_t slot, Link link) {
    neighbors_[vertex][slot] = link.to;
    weights_[vertex][slot] = link.weight;
  }

  Rows<Vertex> neighbors_;
  Rows<float> weights_;
};

}  // namespace creg

#endif  // CREG_STORAGE_GRAPH_H_
