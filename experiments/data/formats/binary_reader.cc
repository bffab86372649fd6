#include "experiments/data/formats/binary_reader.h"

#include <cstring>
#include <utility>
#include <vector>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

class BinaryReader : public MatrixReader {
 public:
  BinaryReader(InputFile file, const BinaryLayout& layout)
      : MatrixReader(layout.info), file_(std::move(file)), layout_(layout) {}

 private:
  absl::Status ReadRows(size_t first, size_t count, double* out) override {
    return layout_.column_major ? ReadByColumn(first, count, out) : ReadByRow(first, count, out);
  }

  absl::Status ReadByRow(size_t first, size_t count, double* out) {
    const size_t row_bytes = layout_.row_bytes();
    bytes_.resize(count * row_bytes);
    CREG_RETURN_IF_ERROR(
        file_.ReadAt(layout_.header_bytes + first * row_bytes, bytes_.data(), bytes_.size()));
    for (size_t row = 0; row < count; ++row) {
      const char* values = &bytes_[row * row_bytes];
      if (layout_.rows_state_length) {
        uint32_t length = 0;
        std::memcpy(&length, values, sizeof(length));
        if (length != columns()) {
          return BadInput(name(), "row ", first + row, " has dimension ", length,
                          ", and the first has ", columns());
        }
        values += sizeof(length);
      }
      DecodeElements(element_type(), values, columns(), out + row * columns());
    }
    return absl::OkStatus();
  }

  absl::Status ReadByColumn(size_t first, size_t count, double* out) {
    const size_t width = element_type().bytes;
    bytes_.resize(count * width);
    std::vector<double> values(count);
    for (size_t column = 0; column < columns(); ++column) {
      CREG_RETURN_IF_ERROR(file_.ReadAt(layout_.header_bytes + (column * rows() + first) * width,
                                        bytes_.data(), bytes_.size()));
      DecodeElements(element_type(), bytes_.data(), count, values.data());
      for (size_t row = 0; row < count; ++row) out[row * columns() + column] = values[row];
    }
    return absl::OkStatus();
  }

  InputFile file_;
  BinaryLayout layout_;
  std::vector<char> bytes_;
};

}  // namespace

std::unique_ptr<MatrixReader> MakeBinaryReader(InputFile file, const BinaryLayout& layout) {
  return std::make_unique<BinaryReader>(std::move(file), layout);
}

}  // namespace creg::experiments
