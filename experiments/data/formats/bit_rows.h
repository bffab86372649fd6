#ifndef EXPERIMENTS_DATA_FORMATS_BIT_ROWS_H_
#define EXPERIMENTS_DATA_FORMATS_BIT_ROWS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// Under the Hamming distance every part of the suite takes a column for each bit.

// Whether a matrix packs eight bits to a column: it is of bytes, and its first rows hold more than
// 0 and 1. It reads those rows.
absl::StatusOr<bool> HoldsPackedBits(MatrixReader& reader);

// The bits of a matrix that has not been read from. Unless it is packed, a value other than 0 and 1
// is an error.
absl::StatusOr<std::unique_ptr<MatrixReader>> MakeBitReader(std::unique_ptr<MatrixReader> whole,
                                                            bool packed);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_BIT_ROWS_H_
