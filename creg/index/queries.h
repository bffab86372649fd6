#ifndef CREG_INDEX_QUERIES_H_
#define CREG_INDEX_QUERIES_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/index/generation.h"
#include "creg/options.h"

namespace creg {

// Search and exploration in the caller's terms: checked input, and ids for vertices. Each replaces
// the content of `results`. The caller has pinned the generation.

absl::Status SearchIn(const Generation& generation, const IndexOptions& settings,
                      std::span<const float> query, const SearchOptions& options,
                      std::vector<Neighbor>& results);

absl::Status ExploreIn(const Generation& generation, const IndexOptions& settings, Vertex origin,
                       const SearchOptions& options, std::vector<Neighbor>& results);

absl::Status SearchRadiusIn(const Generation& generation, const IndexOptions& settings,
                            std::span<const float> query, float radius, SearchOptions options,
                            std::vector<Neighbor>& results);

}  // namespace creg

#endif  // CREG_INDEX_QUERIES_H_
