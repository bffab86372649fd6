#ifndef CREG_GRAPH_GRAPH_H_
#define CREG_GRAPH_GRAPH_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/base/prefetch.h"
#include "creg/base/rows.h"
#include "creg/graph/edges.h"
#include "creg/graph/removed_set.h"
#include "creg/search/entry_set.h"

namespace creg {

// An undirected graph with `degree` weighted edge slots per vertex, in no order. An empty slot
// points at its own vertex, so a search can follow every slot without a test.
//
// Invariant, between two changes: among the vertices that are not removed, the graph is connected,
// each has min(degree, vertex_count() - 1) distinct neighbours, and each edge is stored at both
// ends with one weight.
//
// One thread may change it while others search. A vertex keeps its number for the life of the
// graph, and a removed one keeps its slots, so whatever a search reads from a slot is below
// capacity() and has edges to go on by.
class Graph : public EdgeOperations<Graph> {
 public:
  explicit Graph(size_t degree) : neighbors_(degree), weights_(degree) {}

  static constexpr std::string_view kNeighborsTable = "neighbors";

  // Counts the rows that have been put into its tables as vertices.
  void AdoptRows() { size_ = neighbors_.size(); }

  // Fixes the bound on vertex numbers. Call it once, before any search or removal.
  absl::Status Open(size_t capacity);

  // Makes sure that the graph can grow to `size` vertices.
  absl::Status Reserve(size_t size);

  // Adds a vertex with these links, and no edge to it yet. Its row must be reserved.
  Vertex AddVertex(std::span<const Link> links = {});

  // Makes the edit if all that it relies on still holds, and tells whether it did.
  bool TryCommit(const EdgeEdit& edit);

  // No edge may lead to the vertex any more. Its nearest neighbour takes its place as an entry.
  void MarkRemoved(Vertex vertex);
  bool IsRemoved(Vertex vertex) const { return removed_.Contains(vertex); }

  // For a graph that is not open yet: replaces each v in a slot or an entry by renamed[v].
  void Rename(std::span<const Vertex> renamed);

  // Invariant: no entry is a removed vertex.
  LearntEntries& entries() { return *entries_; }
  const LearntEntries& entries() const { return *entries_; }

  // Leaves a graph that can only be searched.
  void DropWeights();

  std::span<const Vertex> neighbors(Vertex vertex) const { return neighbors_[vertex]; }
  std::span<const float> weights(Vertex vertex) const { return weights_[vertex]; }

  void SetSlot(Vertex vertex, uint32_t slot, Link link) {
    std::atomic_ref(neighbors_[vertex][slot]).store(link.to, std::memory_order_release);
    weights_[vertex][slot] = link.weight;
  }

  // A line that another core has read is fetched sooner for writing if it is asked for as such.
  template <bool kForWriting = false>
  void Prefetch(Vertex vertex) const {
    for (const size_t slot : {size_t{0}, degree() / 2, degree() - 1}) {
      PrefetchLine<kForWriting>(&neighbors(vertex)[slot]);
      PrefetchLine<kForWriting>(&weights(vertex)[slot]);
    }
  }

  // size() counts the numbers given out, and vertex_count() the vertices that are not removed.
  size_t size() const { return size_.load(std::memory_order_acquire); }
  size_t vertex_count() const {
    const size_t removed = removed_.size();  // It is read first, so the difference is not negative.
    return size() - removed;
  }
  size_t capacity() const { return capacity_; }
  size_t degree() const { return neighbors_.width(); }
  bool has_weights() const { return has_weights_; }

  // The vertex of this rank among those that are not removed. The graph must not be empty.
  Vertex NthVertex(size_t rank) const { return std::min(removed_.NthOther(rank), size() - 1); }

  void ListTables(std::vector<NamedTable>& tables);

 private:
  Rows<Vertex> neighbors_;
  Rows<float> weights_;
  bool has_weights_ = true;
  size_t capacity_ = 0;
  std::atomic<Vertex> size_ = 0;
  RemovedSet removed_;
  std::unique_ptr<LearntEntries> entries_ = std::make_unique<LearntEntries>();
};

}  // namespace creg

#endif  // CREG_GRAPH_GRAPH_H_
