#ifndef CREG_INTERNAL_FILTER_RULE_H_
#define CREG_INTERNAL_FILTER_RULE_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "creg/filter.h"

namespace creg {

// The inside of a Filter.
struct FilterRule {
  enum class Kind { kOnly, kExcept, kWhere };

  static const FilterRule& Of(const Filter& filter) { return *filter.rule_; }

  bool Admits(uint64_t id) const {
    return kind == Kind::kWhere ? predicate(id) : ids.contains(id) == (kind == Kind::kOnly);
  }

  Kind kind;
  absl::flat_hash_set<uint64_t> ids = {};
  std::function<bool(uint64_t)> predicate = nullptr;
  // For kOnly, the ids in order: a hash set has no lasting one, and ties must not depend on it.
  std::vector<uint64_t> listed = {};
};

}  // namespace creg

#endif  // CREG_INTERNAL_FILTER_RULE_H_
