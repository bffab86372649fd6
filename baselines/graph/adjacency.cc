#include "baselines/graph/adjacency.h"

#include <algorithm>
#include <limits>

#include "creg/base/status_macros.h"

namespace creg::baselines {

absl::Status Adjacency::Append(std::span<const Vertex> neighbors) {
  const size_t start = edges_.size();
  const size_t end = start + neighbors.size();
  if (end > std::numeric_limits<uint32_t>::max()) {
    return absl::ResourceExhaustedError("the graph has 2^32 edges or more");
  }
  CREG_RETURN_IF_ERROR(offsets_.Reserve(size_ + 2));
  CREG_RETURN_IF_ERROR(edges_.Reserve(end));
  offsets_.Resize(size_ + 2);
  edges_.Resize(end);
  std::ranges::copy(neighbors, edges_.data() + start);
  offsets_.data()[size_] = start;
  offsets_.data()[++size_] = end;
  return absl::OkStatus();
}

}  // namespace creg::baselines
