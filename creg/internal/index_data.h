#ifndef CREG_INTERNAL_INDEX_DATA_H_
#define CREG_INTERNAL_INDEX_DATA_H_

#include <cstdint>
#include <span>

#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/id_map.h"
#include "creg/storage/space.h"

namespace creg {

// All that an index consists of.
struct IndexData {
  // `given` has passed Validate().
  explicit IndexData(const IndexOptions& given);

  // Checks the rows, then stores all of them or none. They have no vertices in `graph` yet.
  absl::Status AppendVectors(std::span<const uint64_t> new_ids, std::span<const float> vectors);

  IndexOptions options;  // With defaults resolved.
  Space space;
  Graph graph;
  IdMap ids;
  uint64_t refinements = 0;
};

}  // namespace creg

#endif  // CREG_INTERNAL_INDEX_DATA_H_
