#ifndef CREG_INDEX_ID_MAP_H_
#define CREG_INDEX_ID_MAP_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/base/rows.h"

namespace creg {

// The caller's id of each vertex, the way back, and which vertices queries may see. One thread may
// change it while others read, without a lock.
//
// Vertices are published in the order of their numbers, each once it has all of its edges, so the
// count of published vertices serves as a clock.
//
// Invariant: at any time of that clock, at most one visible vertex has a given id. A replaced
// vertex is hidden from the very time at which its successor is published.
class IdMap {
 public:
  // Fixes the bound on vertex numbers, and publishes the first `size` rows. Call it once, before
  // any query. It fails if two of those ids are equal.
  absl::Status Open(size_t size, size_t capacity);

  // Makes sure that all rows which wait to be published can be.
  absl::Status ReserveForWaitingRows();

  // Publishes the next row. Returns the vertex that had its id until now, if there was one.
  std::optional<Vertex> PublishNext();

  // Hides a vertex from every query that starts later.
  void Hide(Vertex vertex);

  // The visible vertex that has this id now.
  std::optional<Vertex> Find(uint64_t id) const;
  uint64_t IdOf(Vertex vertex) const { return ids_.data()[vertex]; }

  // Whether a vertex was hidden at `time`, which is a value of published().
  bool IsHiddenAt(Vertex vertex, size_t time) const {
    const uint32_t from = hidden_from_.data()[vertex].load(std::memory_order_acquire);
    return from != 0 && from <= time;
  }
  // Ask this after published(). If it is false, no vertex was hidden at that time.
  bool any_hidden() const { return any_hidden_.load(std::memory_order_acquire); }

  size_t published() const { return published_.load(std::memory_order_acquire); }
  size_t visible_count() const { return visible_count_.load(std::memory_order_acquire); }
  size_t bytes() const;

  Rows<uint64_t>& rows() { return ids_; }

 private:
  // An entry holds the latest vertex that had an id, plus 1, or 0. It is never emptied.
  using Entry = std::atomic<Vertex>;
  using HashTable = std::vector<Entry>;

  // Returns the entry of the id, or the empty one where it belongs, or null if it has no table.
  Entry* EntryOf(uint64_t id) const;
  Entry& HashedEntryOf(uint64_t id, HashTable& table) const;

  Rows<uint64_t> ids_{1};
  std::atomic<uint32_t> published_ = 0;
  std::atomic<uint32_t> visible_count_ = 0;

  // This is 0 for a visible vertex, 1 for a removed one, and for a replaced one its successor + 1.
  Rows<std::atomic<uint32_t>> hidden_from_{1, PageSize::kSmall};
  std::atomic<bool> any_hidden_ = false;

  // Ids are often row numbers, so those below the capacity are looked up directly.
  size_t capacity_ = 0;
  mutable Rows<Entry> by_small_id_{1, PageSize::kSmall};
  // The others are hashed. A table that has been outgrown is kept for the queries that are in it.
  std::atomic<HashTable*> hashed_ = nullptr;
  std::vector<std::unique_ptr<HashTable>> hash_tables_;
  size_t hashed_count_ = 0;
};

}  // namespace creg

#endif  // CREG_INDEX_ID_MAP_H_
