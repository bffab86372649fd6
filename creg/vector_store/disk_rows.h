#ifndef CREG_VECTOR_STORE_DISK_ROWS_H_
#define CREG_VECTOR_STORE_DISK_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "absl/status/status.h"
#include "creg/base/file.h"
#include "creg/base/rows.h"

namespace creg {

// A table that stays in its file. It is read by system calls and not mapped, so that its pages do
// not count as the process's memory, and a failing disk gives an error and not a signal.
class DiskRows {
 public:
  DiskRows(InputFile file, uint64_t offset, size_t row_bytes);

  // Writes the rows to `out`, back to back. It is safe from many threads.
  absl::Status Read(std::span<const Vertex> rows, std::byte* out) const;

 private:
  InputFile file_;
  uint64_t offset_;
  size_t row_bytes_;
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_DISK_ROWS_H_
