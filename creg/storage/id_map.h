#ifndef CREG_STORAGE_ID_MAP_H_
#define CREG_STORAGE_ID_MAP_H_

#include <cstdint>
#include <optional>
#include <span>

#include "absl/container/flat_hash_set.h"
#include "creg/storage/rows.h"

namespace creg {

// The caller's id for each vertex, and the way back.
class IdMap {
 public:
  IdMap() : scattered_(0, ById{&ids_}, ById{&ids_}) {}
  IdMap(const IdMap&) = delete;  // The set points at ids_.

  absl::Status Reserve(size_t size);

  // The id of the next vertex. It must be new, and needs room from Reserve().
  void Append(uint64_t id);

  // As those of Rows.
  void Permute(size_t first, std::span<const Vertex> order);
  void Remove(Vertex vertex);

  // After rows() has been filled from a file. Fails if two ids are equal.
  absl::Status IndexRows();

  std::optional<Vertex> Find(uint64_t id) const;
  uint64_t IdOf(Vertex vertex) const { return ids_.data()[vertex]; }
  Rows<uint64_t>& rows() { return ids_; }

 private:
  struct Id {
    uint64_t value;
  };

  // Hashes and compares vertices by their ids, so that the set need not store them again.
  struct ById {
    using is_transparent = void;
    uint64_t Get(Id id) const { return id.value; }
    uint64_t Get(Vertex vertex) const { return ids->data()[vertex]; }
    size_t operator()(auto key) const { return absl::Hash<uint64_t>()(Get(key)); }
    bool operator()(auto a, auto b) const { return Get(a) == Get(b); }
    const Rows<uint64_t>* ids;
  };

  absl::Status ReserveTable(size_t size);
  void Enter(Vertex vertex);
  void Withdraw(Vertex vertex);

  Rows<uint64_t> ids_{1};
  // Ids are often row numbers. Those below its size have their vertex, plus 1, in this table.
  Rows<Vertex> by_small_id_{1};
  absl::flat_hash_set<Vertex, ById, ById> scattered_;
};

}  // namespace creg

#endif  // CREG_STORAGE_ID_MAP_H_
