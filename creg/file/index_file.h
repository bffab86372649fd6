#ifndef CREG_FILE_INDEX_FILE_H_
#define CREG_FILE_INDEX_FILE_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "creg/index/index_core.h"

namespace creg {

// An index as a file: its settings, and a section for each table as that is in memory, so that it
// can be mapped.

// Leaves out the removed vertices. The caller holds the lock, and `core` is only read.
absl::Status WriteIndexFile(IndexCore& core,
                            absl::FunctionRef<absl::Status(std::string_view)> sink);

enum class Use { kSearchOnly, kChange };

// Checks all that the given use relies on. For kSearchOnly, the edge weights are not kept.
absl::StatusOr<std::unique_ptr<IndexCore>> ReadIndexFile(const std::string& path,
                                                         const LoadOptions& options, Use use);

}  // namespace creg

#endif  // CREG_FILE_INDEX_FILE_H_
