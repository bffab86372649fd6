#ifndef CREG_INDEX_REFINING_H_
#define CREG_INDEX_REFINING_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "creg/index/index_core.h"

namespace creg {

// The calls that improve an index without changing its vectors. Each takes the writer's lock.

absl::StatusOr<size_t> RefineIndex(IndexCore& core, const RefineOptions& options);
absl::Status CalibrateIndex(IndexCore& core, const CalibrateOptions& options);

}  // namespace creg

#endif  // CREG_INDEX_REFINING_H_
