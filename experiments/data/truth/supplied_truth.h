#ifndef EXPERIMENTS_DATA_TRUTH_SUPPLIED_TRUTH_H_
#define EXPERIMENTS_DATA_TRUTH_SUPPLIED_TRUTH_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/metric.h"
#include "experiments/data/formats/matrix.h"
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {

// Refuses an id base other than 0 or 1.
absl::Status CheckIdBase(int id_base);

// Refuses truth that does not cover the queries.
absl::Status CheckTruthRows(const MatrixReader& truth, size_t query_count);

// Makes the ids of one row count from 0, and refuses those outside the base. -1 is padding.
struct IdRange {
  std::string name;  // Of the truth, for messages.
  int id_base = 0;
  size_t base_count = 0;

  absl::Status Rebase(size_t row, int64_t* ids, size_t count) const;
};

struct SuppliedTruth {
  std::string name;
  int id_base = 0;  // As the user gave it. `ids` count from 0.
  size_t width = 0;
  std::vector<uint32_t> ids;
};

// The first `query_count` rows, cut to the columns that no row pads.
absl::StatusOr<SuppliedTruth> ReadSuppliedTruth(MatrixReader& reader, int id_base,
                                                size_t base_count, size_t query_count);

enum class TruthQuality {
  kExact,      // Ties may be in any order.
  kImprecise,  // Off by what float32 or float16 rounding explains: better computed again.
};

// Checks the order of every row, and a sample of rows by brute force. Wrong truth is refused with
// its likely cause.
absl::StatusOr<TruthQuality> CheckSuppliedTruth(const SuppliedTruth& truth, const VectorView& base,
                                                const VectorView& queries, Metric metric);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_SUPPLIED_TRUTH_H_
