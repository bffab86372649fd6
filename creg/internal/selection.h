#ifndef CREG_INTERNAL_SELECTION_H_
#define CREG_INTERNAL_SELECTION_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "creg/internal/filter_rule.h"
#include "creg/internal/index_data.h"
#include "creg/search/range_search.h"

namespace creg {

// The vertices that a query may return, and the scan that finds the nearest of them without the
// graph. It lasts while its caller is inside the index's gate.
struct Selection : Observer {
  static constexpr Vertex kNobody = std::numeric_limits<Vertex>::max();

  Selection(const IndexData& data, const Filter* filter, Vertex origin)
      : data(data), rule(filter == nullptr ? nullptr : &FilterRule::Of(*filter)), origin(origin) {}

  bool Admits(Vertex vertex) const {
    return vertex != origin && (rule == nullptr || rule->Admits(data.ids.IdOf(vertex))) &&
           (returned == nullptr || !returned->contains(data.ids.IdOf(vertex)));
  }

  // The distances after which a traversal had better give way to a scan: 0 if it should not start.
  size_t TraversalBudget(size_t k) const;

  // Nearest first. Adds its distances to `work`.
  std::vector<Scored> Scan(const Query& query, size_t k, SearchStats& work) const;

  const IndexData& data;
  const FilterRule* rule;
  Vertex origin;                                            // Of an exploration.
  const absl::flat_hash_set<uint64_t>* returned = nullptr;  // On earlier pages.
};

}  // namespace creg

#endif  // CREG_INTERNAL_SELECTION_H_
