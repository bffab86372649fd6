#ifndef CREG_STORAGE_GRAPH_H_
#define CREG_STORAGE_GRAPH_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <span>
#include <vector>

#include "creg/base/status_macros.h"
#include "creg/storage/rows.h"

namespace creg {

// `degree` weighted edge slots per vertex, in no order. An empty slot points at its own vertex, so
// a search can follow every slot without a test.
//
// One thread may relink edges and add vertices while others search: they read the slots and the
// size atomically, and every value that they can see is below room().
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

  // Makes empty slots for `size` vertices in all.
  absl::Status Reserve(size_t size) {
    CREG_RETURN_IF_ERROR(neighbors_.Reserve(size));
    CREG_RETURN_IF_ERROR(weights_.Reserve(size));
    for (auto vertex = static_cast<Vertex>(room()); vertex < size; ++vertex) {
      std::ranges::fill(neighbors_.Append(), vertex);
      std::ranges::fill(weights_.Append(), 0.0f);
    }
    return absl::OkStatus();
  }

  // Needs room from Reserve().
  Vertex AddIsolatedVertex() { return size_.fetch_add(1, std::memory_order_relaxed); }

  // After the rows have been filled from a file.
  void AdoptRows() { size_ = room(); }

  // Gives up the room beyond size().
  void Trim() {
    neighbors_.Resize(size());
    weights_.Resize(size());
  }

  // No edge may lead to `vertex`, and there is no spare room. The last vertex takes its number.
  void RemoveVertex(Vertex vertex) {
    const Vertex last = --size_;
    neighbors_.Remove(vertex);
    weights_.Remove(vertex);
    if (vertex == last) return;
    for (Vertex& slot : neighbors_[vertex]) {
      (slot == last ? slot : neighbors_[slot][SlotOf(slot, last)]) = vertex;
    }
  }

  // Vertex order[i] becomes vertex i.
  void Permute(std::span<const Vertex> order) {
    std::vector<Vertex> renamed(order.size());
    for (Vertex vertex = 0; vertex < order.size(); ++vertex) renamed[order[vertex]] = vertex;
    for (Vertex& slot : std::span(neighbors_.data(), size() * degree())) slot = renamed[slot];
    neighbors_.Permute(0, order);
    weights_.Permute(0, order);
  }

  std::span<const Vertex> neighbors(Vertex vertex) const { return neighbors_[vertex]; }
  std::span<const float> weights(Vertex vertex) const { return weights_[vertex]; }

  void Prefetch(Vertex vertex) const {
    for (const size_t slot : {size_t{0}, degree() / 2, degree() - 1}) {
      __builtin_prefetch(&neighbors(vertex)[slot]);
      __builtin_prefetch(&weights(vertex)[slot]);
    }
  }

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

  size_t size() const { return size_.load(std::memory_order_relaxed); }
  size_t room() const { return neighbors_.size(); }
  size_t degree() const { return neighbors_.width(); }
  Rows<Vertex>& neighbor_rows() { return neighbors_; }
  Rows<float>& weight_rows() { return weights_; }
  const Rows<Vertex>& neighbor_rows() const { return neighbors_; }
  const Rows<float>& weight_rows() const { return weights_; }

 private:
  uint32_t SlotOf(Vertex from, Vertex to) const {
    const std::span<const Vertex> row = neighbors(from);
    const auto count = static_cast<uint32_t>(row.size());
    uint32_t first = count;
    for (uint32_t slot = 0; slot < count; ++slot) {  // Vectorises, as in HasEdge().
      first = std::min(first, row[slot] == to ? slot : count);
    }
    return first;
  }

  void Set(Vertex vertex, uint32_t slot, Link link) {
    std::atomic_ref(neighbors_[vertex][slot]).store(link.to, std::memory_order_relaxed);
    weights_[vertex][slot] = link.weight;
  }

  Rows<Vertex> neighbors_;
  Rows<float> weights_;
  std::atomic<Vertex> size_ = 0;
};

}  // namespace creg

#endif  // CREG_STORAGE_GRAPH_H_
