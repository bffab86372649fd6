#ifndef BASELINES_GRAPH_ADJACENCY_H_
#define BASELINES_GRAPH_ADJACENCY_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "absl/status/status.h"
#include "creg/base/rows.h"

namespace creg::baselines {

// Neighbour lists of any lengths, end to end in one block. Holds up to 2^32 - 1 edges: narrow
// offsets stay in the cache.
class Adjacency {
 public:
  // Adds the list of vertex size().
  absl::Status Append(std::span<const Vertex> neighbors);

  std::span<const Vertex> neighbors(Vertex vertex) const {
    const uint32_t* const offset = offsets_.data() + vertex;
    return {edges_.data() + offset[0], offset[1] - offset[0]};
  }

  size_t size() const { return size_; }

 private:
  size_t size_ = 0;
  Rows<uint32_t> offsets_{1};
  Rows<Vertex> edges_{1};
};

}  // namespace creg::baselines

#endif  // BASELINES_GRAPH_ADJACENCY_H_
