#include "creg/index/id_map.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "absl/hash/hash.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

constexpr uint32_t kRemoved = 1;

}  // namespace

// New pages are zero, and cost nothing until they are written.
absl::Status IdMap::Open(size_t size, size_t capacity) {
  capacity_ = capacity;
  CREG_RETURN_IF_ERROR(by_small_id_.Reserve(capacity));
  CREG_RETURN_IF_ERROR(hidden_from_.Reserve(capacity));
  CREG_RETURN_IF_ERROR(ReserveForWaitingRows());
  while (published() < size) {
    if (PublishNext()) return absl::DataLossError("two vectors have one id");
  }
  return absl::OkStatus();
}

absl::Status IdMap::ReserveForWaitingRows() {
  const std::span waiting(ids_.data() + published(), ids_.size() - published());
  const size_t needed =
      hashed_count_ + std::ranges::count_if(waiting, [&](uint64_t id) { return id >= capacity_; });
  const HashTable* const old = hashed_.load();
  // Linear probing stays short up to three quarters full.
  if (4 * needed <= 3 * (old == nullptr ? 0 : old->size())) return absl::OkStatus();
  auto table = std::make_unique<HashTable>(std::bit_ceil(4 * needed / 3 + 1));
  for (size_t i = 0; old != nullptr && i < old->size(); ++i) {
    const Vertex entry = (*old)[i].load(std::memory_order_relaxed);
    if (entry != 0) HashedEntryOf(IdOf(entry - 1), *table).store(entry, std::memory_order_relaxed);
  }
  hash_tables_.push_back(std::move(table));
  hashed_.store(hash_tables_.back().get(), std::memory_order_release);
  return absl::OkStatus();
}

std::optional<Vertex> IdMap::PublishNext() {
  const Vertex vertex = published();
  const std::optional<Vertex> replaced = Find(IdOf(vertex));
  Entry& entry = *EntryOf(IdOf(vertex));
  if (replaced) {
    // Until the entry is updated, Find() gets from the old vertex to the new one by this mark.
    hidden_from_.data()[*replaced].store(vertex + 1, std::memory_order_release);
    any_hidden_.store(true, std::memory_order_release);
    published_.store(vertex + 1, std::memory_order_release);
    entry.store(vertex + 1, std::memory_order_release);
  } else {
    hashed_count_ += IdOf(vertex) >= capacity_ && entry.load(std::memory_order_relaxed) == 0;
    entry.store(vertex + 1, std::memory_order_release);
    published_.store(vertex + 1, std::memory_order_release);
    visible_count_.store(visible_count() + 1, std::memory_order_release);
  }
  return replaced;
}

void IdMap::Hide(Vertex vertex) {
  any_hidden_.store(true, std::memory_order_release);
  hidden_from_.data()[vertex].store(kRemoved, std::memory_order_release);
  visible_count_.store(visible_count() - 1, std::memory_order_release);
}

std::optional<Vertex> IdMap::Find(uint64_t id) const {
  const Entry* const entry = EntryOf(id);
  const Vertex found = entry == nullptr ? 0 : entry->load(std::memory_order_acquire);
  const size_t now = published();
  // An entry that was empty a moment ago may have been taken by another id since.
  if (found == 0 || found > now || (id >= capacity_ && IdOf(found - 1) != id)) return std::nullopt;
  Vertex vertex = found - 1;
  while (any_hidden() && IsHiddenAt(vertex, now)) {
    const uint32_t from = hidden_from_.data()[vertex].load(std::memory_order_relaxed);
    if (from == kRemoved) return std::nullopt;
    vertex = from - 1;
  }
  return vertex;
}

IdMap::Entry* IdMap::EntryOf(uint64_t id) const {
  if (id < capacity_) return by_small_id_.data() + id;
  HashTable* const table = hashed_.load(std::memory_order_acquire);
  return table == nullptr ? nullptr : &HashedEntryOf(id, *table);
}

IdMap::Entry& IdMap::HashedEntryOf(uint64_t id, HashTable& table) const {
  for (size_t place = absl::Hash<uint64_t>()(id);; ++place) {
    Entry& entry = table[place & (table.size() - 1)];
    const Vertex found = entry.load(std::memory_order_acquire);
    if (found == 0 || IdOf(found - 1) == id) return entry;
  }
}

size_t IdMap::bytes() const {
  const HashTable* const table = hashed_.load(std::memory_order_acquire);
  const size_t per_vertex = sizeof(uint64_t) + sizeof(Entry) + (any_hidden() ? sizeof(Entry) : 0);
  return published() * per_vertex + (table == nullptr ? 0 : table->size() * sizeof(Entry));
}

}  // namespace creg
