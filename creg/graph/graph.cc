#include "creg/graph/graph.h"

#include "creg/base/status_macros.h"

namespace creg {

absl::Status Graph::Open(size_t capacity) {
  capacity_ = capacity;
  return has_weights_ ? removed_.Reserve(capacity) : absl::OkStatus();
}

absl::Status Graph::Reserve(size_t size) {
  CREG_RETURN_IF_ERROR(neighbors_.Reserve(size));
  return weights_.Reserve(size);
}

Vertex Graph::AddVertex(std::span<const Link> links) {
  const Vertex vertex = size();
  const std::span<Vertex> neighbors = neighbors_.Append();
  const std::span<float> weights = weights_.Append();
  for (size_t slot = 0; slot < degree(); ++slot) {
    const Link link = slot < links.size() ? links[slot] : Link{vertex, 0};
    neighbors[slot] = link.to;
    weights[slot] = link.weight;
  }
  size_.store(vertex + 1, std::memory_order_release);
  return vertex;
}

bool Graph::TryCommit(const EdgeEdit& edit) {
  for (const auto& [vertex, old, link] : edit.changes) {
    if (!HasEdge(vertex, old) || (link.to != vertex && HasEdge(vertex, link.to))) return false;
  }
  for (const auto& [a, b] : edit.witnesses) {
    if (!HasEdge(a, b)) return false;
  }
  for (const auto& [vertex, old, link] : edit.changes) Relink(vertex, old, link);
  return true;
}

void Graph::MarkRemoved(Vertex vertex) {
  const auto nearest =
      std::ranges::min_element(weights(vertex), {}, WeightAsLength) - weights(vertex).begin();
  for (EntrySet* const set : {&entries_->for_clusters, &entries_->for_queries}) {
    // A search sees all of a complete graph from anywhere, and there a slot may be empty.
    if (vertex_count() <= degree() + 1) set->Assign({});
    set->Replace(vertex, neighbors(vertex)[nearest]);
  }
  removed_.Insert(vertex);
}

void Graph::Rename(std::span<const Vertex> renamed) {
  for (EntrySet* const set : {&entries_->for_clusters, &entries_->for_queries}) {
    std::vector<Vertex> members = set->ToVector();
    for (Vertex& member : members) member = renamed[member];
    set->Assign(members);
  }
  for (Vertex& slot : std::span(neighbors_.data(), neighbors_.size() * degree())) {
    slot = renamed[slot];
  }
}

void Graph::DropWeights() {
  weights_ = Rows<float>(degree());
  has_weights_ = false;
}

void Graph::ListTables(std::vector<NamedTable>& tables) {
  tables.push_back({kNeighborsTable, &neighbors_});
  if (has_weights_) tables.push_back({"weights", &weights_});
}

}  // namespace creg
