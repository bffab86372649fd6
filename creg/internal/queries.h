#ifndef CREG_INTERNAL_QUERIES_H_
#define CREG_INTERNAL_QUERIES_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/internal/index_data.h"
#include "creg/search/range_search.h"

namespace creg {

// Search and exploration in the caller's terms: checked input, and ids for vertices.

absl::StatusOr<SearchLimits> LimitsOf(const IndexData& data, const SearchOptions& options);

absl::Status SearchIndex(const IndexData& data, std::span<const float> query,
                         const SearchOptions& options, std::vector<Neighbor>& results);

// The search for the vector `id` starts at `seed_id`, which usually is the same.
absl::Status ExploreIndex(const IndexData& data, uint64_t id, uint64_t seed_id,
                          const SearchOptions& options, std::vector<Neighbor>& results);

}  // namespace creg

#endif  // CREG_INTERNAL_QUERIES_H_
