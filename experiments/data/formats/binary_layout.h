#ifndef EXPERIMENTS_DATA_FORMATS_BINARY_LAYOUT_H_
#define EXPERIMENTS_DATA_FORMATS_BINARY_LAYOUT_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// Where the numbers of a binary file are. The functions below check it against the file's size.
struct BinaryLayout {
  MatrixInfo info;
  uint64_t header_bytes = 0;
  bool rows_state_length = false;  // Each row begins with its length, as an int32.
  size_t bytes_after_row = 0;
  bool column_major = false;

  size_t row_bytes() const {
    return (rows_state_length ? 4 : 0) + info.columns * info.element_type.bytes + bytes_after_row;
  }
};

// Refuses a bad shape, and a file that is shorter or longer than the layout says.
absl::Status CheckLayout(const InputFile& file, const BinaryLayout& layout);

absl::StatusOr<BinaryLayout> ReadTexmexLayout(const InputFile& file, ElementType type);

// An .ibin file may have a distance for each id after its rows.
absl::StatusOr<BinaryLayout> ReadBigAnnLayout(const InputFile& file, ElementType type);

struct DegHeader {
  size_t dimension = 0;
  size_t size = 0;
  size_t degree = 0;
};

absl::StatusOr<DegHeader> ReadDegHeader(const InputFile& file);
BinaryLayout DegLayout(const InputFile& file, const DegHeader& header);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_BINARY_LAYOUT_H_
