#ifndef CREG_INDEX_FILTER_RULE_H_
#define CREG_INDEX_FILTER_RULE_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "creg/filter.h"

namespace creg {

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
};

}  // namespace creg

#endif  // CREG_INDEX_FILTER_RULE_H_
