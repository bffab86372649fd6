#include "creg/graph/graph_draft.h"

#include <algorithm>
#include <utility>

namespace creg {

// The caller fills the copy's slots.
uint32_t GraphDraft::NewCopy(Vertex vertex) {
  constexpr size_t kPlacesPerCopy = 2;
  constexpr size_t kFirstCopies = 32;
  const auto copy = static_cast<uint32_t>(neighbors_.size() / degree_);
  if (copy * kPlacesPerCopy >= entries_.size()) {
    const size_t copies = std::max<size_t>(kFirstCopies, size_t{4} * copy);
    neighbors_.reserve(copies * degree_);
    weights_.reserve(copies * degree_);
    const std::vector<Entry> old =
        std::exchange(entries_, std::vector<Entry>(copies * kPlacesPerCopy));
    for (const Entry& entry : old) {
      if (entry.copy != kNoCopy) entries_[PlaceOf(entry.vertex)] = entry;
    }
  }
  entries_[PlaceOf(vertex)] = {vertex, copy};
  maybe_copied_[vertex % maybe_copied_.size()] = true;
  return copy;
}

void GraphDraft::SetSlot(Vertex vertex, uint32_t slot, Link link) {
  uint32_t copy = CopyOf(vertex);
  if (copy == kNoCopy) {
    copy = NewCopy(vertex);
    const std::span<const Vertex> neighbors = graph_.neighbors(vertex);
    const std::span<const float> weights = graph_.weights(vertex);
    neighbors_.insert(neighbors_.end(), neighbors.begin(), neighbors.end());
    weights_.insert(weights_.end(), weights.begin(), weights.end());
  }
  const size_t place = copy * degree_ + slot;
  history_.push_back({vertex, slot, {neighbors_[place], weights_[place]}});
  neighbors_[place] = link.to;
  weights_[place] = link.weight;
}

void GraphDraft::AddVertex(Vertex vertex, std::span<const Link> links) {
  NewCopy(vertex);
  for (const Link link : links) {
    neighbors_.push_back(link.to);
    weights_.push_back(link.weight);
  }
}

void GraphDraft::Revert() {
  for (; !history_.empty(); history_.pop_back()) {
    const auto& [vertex, slot, before] = history_.back();
    const size_t place = CopyOf(vertex) * degree_ + slot;
    neighbors_[place] = before.to;
    weights_[place] = before.weight;
  }
}

EdgeEdit GraphDraft::TakeEdit() {
  EdgeEdit edit;
  auto& changes = edit.changes;
  changes.reserve(history_.size());
  // The first entry of each slot says what it held before, and the draft what it holds now.
  for (auto entry = history_.begin(); entry != history_.end(); ++entry) {
    const auto same_slot = [&](const PastSlot& other) {
      return other.vertex == entry->vertex && other.slot == entry->slot;
    };
    if (std::any_of(history_.begin(), entry, same_slot)) continue;
    const size_t place = CopyOf(entry->vertex) * degree_ + entry->slot;
    changes.push_back({entry->vertex, entry->before.to, {neighbors_[place], weights_[place]}});
  }
  history_.clear();

  // An edge that left one slot and came back in the same or in another has not changed.
  for (size_t i = 0; i < changes.size();) {
    const auto left = std::ranges::find_if(changes, [&](const SlotChange& other) {
      return other.vertex == changes[i].vertex && other.old == changes[i].link.to;
    });
    if (left == changes.end()) {
      ++i;
      continue;
    }
    left->old = changes[i].old;
    changes.erase(changes.begin() + static_cast<ptrdiff_t>(i));
  }
  return edit;
}

void GraphDraft::AddWitness(Edge edge, EdgeEdit& edit) {
  const bool added = std::ranges::any_of(edit.changes, [&](const SlotChange& change) {
    return change.vertex == edge.a && change.link.to == edge.b;
  });
  if (!added) edit.witnesses.push_back(edge);
}

}  // namespace creg
