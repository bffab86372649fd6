#ifndef CREG_INDEX_FILTER_RULE_H_
#define CREG_INDEX_FILTER_RULE_H_

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "creg/base/rows.h"
#include "creg/filter.h"

namespace creg {

// The vertices of one generation whose ids a filter lists. Those that are hidden are among them.
struct AdmittedVertices {
  bool Contains(Vertex vertex) const { return (bits[vertex / 64] >> (vertex % 64) & 1) != 0; }

  uint64_t generation;
  size_t end;                    // It says nothing of the vertices from here on.
  std::vector<Vertex> vertices;  // In rising order, which is that of memory.
  std::vector<uint64_t> bits;
};

// Keeps a filter's AdmittedVertices for the generations that it met last, which may be those of
// several indexes. No thread waits for another here: one that finds the cache in use goes on
// without it.
class AdmittedCache {
 public:
  using Entry = std::shared_ptr<const AdmittedVertices>;

  Entry Load(uint64_t generation) const {
    const std::shared_lock lock(mutex_, std::try_to_lock);
    if (!lock) return nullptr;
    const auto found = std::ranges::find(entries_, generation, &AdmittedVertices::generation);
    return found == entries_.end() ? nullptr : *found;
  }

  void Store(const Entry& admitted) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return;
    std::erase_if(entries_,
                  [&](const Entry& old) { return old->generation == admitted->generation; });
    if (entries_.size() == kMostGenerations) entries_.erase(entries_.begin());
    entries_.push_back(admitted);
  }

 private:
  static constexpr size_t kMostGenerations = 32;

  mutable std::shared_mutex mutex_;
  std::vector<Entry> entries_;
};

// The inside of a Filter.
struct FilterRule {
  enum class Kind { kOnly, kExcept, kMask, kWhere };

  static const FilterRule& Of(const Filter& filter) { return *filter.rule_; }

  bool Admits(uint64_t id) const {
    if (kind == Kind::kMask) return id < mask.size() && mask[id];
    return kind == Kind::kWhere ? predicate(id) : ids.contains(id) == (kind == Kind::kOnly);
  }

  bool lists_admitted() const { return kind == Kind::kOnly || kind == Kind::kMask; }

  Kind kind;
  absl::flat_hash_set<uint64_t> ids = {};
  std::function<bool(uint64_t)> predicate = nullptr;
  std::vector<bool> mask = {};
  // The admitted ids in order, if lists_admitted(). A hash set has no lasting order, and ties must
  // not depend on it.
  std::vector<uint64_t> listed = {};
  std::unique_ptr<AdmittedCache> cache = std::make_unique<AdmittedCache>();
};

}  // namespace creg

#endif  // CREG_INDEX_FILTER_RULE_H_
