#ifndef CREG_INTERNAL_PAGER_H_
#define CREG_INTERNAL_PAGER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "creg/internal/selection.h"

namespace creg {

// An exploration that goes on from page to page. It scores exactly, never on lossy codes, and keeps
// every distance, so that no vertex is scored twice while the index keeps its vertices.
class Pager {
 public:
  Pager(const IndexData& data, uint64_t id, const SearchOptions& options);

  absl::StatusOr<std::vector<Neighbor>> Next(size_t k);

 private:
  std::span<const Scored> Traverse(const Selection& selection, const Query& query,
                                   const SearchLimits& limits);

  const IndexData& data_;
  uint64_t id_;
  SearchOptions options_;
  std::optional<Filter> filter_;
  absl::flat_hash_set<uint64_t> returned_;

  QueryBuffer query_;
  RangeSearch search_;
  std::vector<Scored> known_;
  // The gate's count when the above were last true. A closure may renumber the vertices.
  std::optional<uint64_t> valid_at_;
};

}  // namespace creg

#endif  // CREG_INTERNAL_PAGER_H_
