#ifndef EXPERIMENTS_DATA_MATRIX_READER_H_
#define EXPERIMENTS_DATA_MATRIX_READER_H_

#include <memory>

#include "absl/status/statusor.h"
#include "experiments/data/formats/matrix.h"  // IWYU pragma: export

namespace creg::experiments {

// Opens a matrix in any format of docs/data-formats.md. It has at least one row and one column.
// Vectors under the Hamming distance come with a column for each bit, however the file holds them.
absl::StatusOr<std::unique_ptr<MatrixReader>> OpenMatrix(const MatrixSource& source);

// Whether `source.path` is a file of named matrices that holds the key, or a usual name for the
// role.
bool HoldsMatrix(const MatrixSource& source);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_MATRIX_READER_H_
