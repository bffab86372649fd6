#ifndef EXPERIMENTS_DATA_FORMATS_NPY_HEADER_H_
#define EXPERIMENTS_DATA_FORMATS_NPY_HEADER_H_

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/binary_layout.h"

namespace creg::experiments {

// Versions 1 to 3. An array with one axis is one row.
absl::StatusOr<BinaryLayout> ReadNpyLayout(const InputFile& file);

// Everything before the numbers, for a row-major array.
std::string NpyHeader(ElementType type, size_t rows, size_t columns);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_NPY_HEADER_H_
