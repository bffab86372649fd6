#ifndef CREG_INDEX_BATCHES_H_
#define CREG_INDEX_BATCHES_H_

#include <cstddef>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "creg/options.h"

namespace creg {

absl::Status CheckThreads(size_t threads);

using RowQuery =
    absl::FunctionRef<absl::Status(size_t row, const SearchOptions&, std::vector<Neighbor>&)>;

// Answers `rows` queries on the batch's threads. If some fail, it names the first of them.
absl::StatusOr<std::vector<std::vector<Neighbor>>> AnswerBatch(size_t rows,
                                                               const SearchOptions& options,
                                                               const BatchOptions& batch,
                                                               RowQuery query);

}  // namespace creg

#endif  // CREG_INDEX_BATCHES_H_
