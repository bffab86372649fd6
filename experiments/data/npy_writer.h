#ifndef EXPERIMENTS_DATA_NPY_WRITER_H_
#define EXPERIMENTS_DATA_NPY_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "absl/status/status.h"

namespace creg::experiments {

// Each writes a rows x columns NumPy array, atomically.
absl::Status WriteNpy(const std::string& path, std::span<const int64_t> values, size_t rows,
                      size_t columns);
absl::Status WriteNpy(const std::string& path, std::span<const float> values, size_t rows,
                      size_t columns);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_NPY_WRITER_H_
