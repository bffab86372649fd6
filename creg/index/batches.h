#ifndef CREG_INDEX_BATCHES_H_
#define CREG_INDEX_BATCHES_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "creg/index/index_core.h"
#include "creg/index/query_run.h"
#include "creg/options.h"

namespace creg {

absl::Status CheckThreads(size_t threads);

// One query of a batch, while it is being answered.
struct RunningQuery {
  std::optional<GenerationPin> pin;  // This is empty if the whole batch has one.
  std::optional<QueryRun> run;
};

// Makes and begins the run of a row, which is to be interleaved.
using RowQuery = absl::FunctionRef<absl::Status(size_t row, RunningQuery&)>;

// Answers `rows` queries on the batch's threads. If some fail, it names the first of them.
absl::StatusOr<std::vector<std::vector<Neighbor>>> AnswerBatch(size_t rows,
                                                               const SearchOptions& options,
                                                               const BatchOptions& batch,
                                                               RowQuery query);

}  // namespace creg

#endif  // CREG_INDEX_BATCHES_H_
