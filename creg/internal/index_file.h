#ifndef CREG_INTERNAL_INDEX_FILE_H_
#define CREG_INTERNAL_INDEX_FILE_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "creg/internal/index_data.h"

namespace creg {

// docs/index-format.md describes the file. `data` is only read.
absl::Status WriteIndexFile(IndexData& data, const std::string& path);

enum class Use { kSearchOnly, kChange };

// Checks all that the given use relies on. For kSearchOnly, the edge weights are not kept.
absl::StatusOr<std::unique_ptr<IndexData>> ReadIndexFile(const std::string& path,
                                                         const LoadOptions& options, Use use);

// Whether a graph from outside, its neighbours in range, is fit to be extended and refined.
absl::Status CheckInvariants(const Graph& graph);

}  // namespace creg

#endif  // CREG_INTERNAL_INDEX_FILE_H_
