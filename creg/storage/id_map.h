#ifndef CREG_STORAGE_ID_MAP_H_
#define CREG_STORAGE_ID_MAP_H_

#include <cstdint>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "creg/storage/rows.h"

namespace creg {

// The caller's id for each vertex, and the way back.
class IdMap {
 public:
  IdMap() : displaced_(0, ById{&ids_}, ById{&ids_}) {}
  IdMap(const IdMap&) = delete;  // The set points at ids_.

  absl::Status Reserve(size_t size) { return ids_.Reserve(size); }

  // The id of the next vertex. It must be new, and needs room from Reserve().
  void Append(uint64_t id) {
    const auto vertex = static_cast<Vertex>(ids_.size());
    ids_.Append()[0] = id;
    if (id != vertex) displaced_.insert(vertex);
  }

  // Replaces all ids. False if two are equal.
  bool Adopt(Rows<uint64_t> ids) {
    displaced_.clear();
    ids_ = std::move(ids);
    for (Vertex vertex = 0; vertex < ids_.size(); ++vertex) {
      if (IdOf(vertex) == vertex) continue;
      if (Find(IdOf(vertex))) return false;
      displaced_.insert(vertex);
    }
    return true;
  }

  std::optional<Vertex> Find(uint64_t id) const {
    if (id < ids_.size() && IdOf(id) == id) return id;
    const auto found = displaced_.find(Id{id});
    return found == displaced_.end() ? std::nullopt : std::optional(*found);
  }

  uint64_t IdOf(Vertex vertex) const { return ids_.data()[vertex]; }
  const Rows<uint64_t>& rows() const { return ids_; }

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

  Rows<uint64_t> ids_{1};
  // Ids are often row numbers; only the vertices that differ from theirs are listed.
  absl::flat_hash_set<Vertex, ById, ById> displaced_;
};

}  // namespace creg

#endif  // CREG_STORAGE_ID_MAP_H_
