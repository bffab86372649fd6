#include "creg/storage/id_map.h"

#include <algorithm>

#include "creg/base/status_macros.h"

namespace creg {

absl::Status IdMap::Reserve(size_t size) {
  CREG_RETURN_IF_ERROR(ids_.Reserve(size));
  return ReserveTable(size);
}

void IdMap::Append(uint64_t id) {
  ids_.Append()[0] = id;
  Enter(ids_.size() - 1);
}

void IdMap::Permute(size_t first, std::span<const Vertex> order) {
  for (size_t vertex = first; vertex < ids_.size(); ++vertex) Withdraw(vertex);
  ids_.Permute(first, order);
  for (size_t vertex = first; vertex < ids_.size(); ++vertex) Enter(vertex);
}

void IdMap::Remove(Vertex vertex) {
  const Vertex last = ids_.size() - 1;
  Withdraw(vertex);
  Withdraw(last);
  ids_.Remove(vertex);
  if (vertex != last) Enter(vertex);
}

absl::Status IdMap::IndexRows() {
  CREG_RETURN_IF_ERROR(ReserveTable(ids_.size()));
  for (Vertex vertex = 0; vertex < ids_.size(); ++vertex) {
    if (Find(IdOf(vertex))) return absl::DataLossError("two vectors have one id");
    Enter(vertex);
  }
  return absl::OkStatus();
}

std::optional<Vertex> IdMap::Find(uint64_t id) const {
  if (id < by_small_id_.size() && by_small_id_[id][0] != 0) return by_small_id_[id][0] - 1;
  const auto found = scattered_.find(Id{id});
  return found == scattered_.end() ? std::nullopt : std::optional(*found);
}

// New pages are zero, and cost nothing until an id falls in them.
absl::Status IdMap::ReserveTable(size_t size) {
  CREG_RETURN_IF_ERROR(by_small_id_.Reserve(size));
  by_small_id_.Resize(std::max(size, by_small_id_.size()));
  return absl::OkStatus();
}

void IdMap::Enter(Vertex vertex) {
  if (IdOf(vertex) < by_small_id_.size()) {
    by_small_id_[IdOf(vertex)][0] = vertex + 1;
  } else {
    scattered_.insert(vertex);
  }
}

void IdMap::Withdraw(Vertex vertex) {
  if (IdOf(vertex) < by_small_id_.size()) by_small_id_[IdOf(vertex)][0] = 0;
  scattered_.erase(vertex);
}

}  // namespace creg
