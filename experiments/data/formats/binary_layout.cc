#include "experiments/data/formats/binary_layout.h"

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {

absl::Status CheckLayout(const InputFile& file, const BinaryLayout& layout) {
  const MatrixInfo& info = layout.info;
  CREG_RETURN_IF_ERROR(CheckShape(info));
  const uint64_t needed = layout.header_bytes + uint64_t{info.rows} * layout.row_bytes();
  if (file.size() == needed) return absl::OkStatus();
  return BadInput(info.name, file.size() < needed ? "is cut short" : "is too long", ": ", info.rows,
                  " rows of ", info.columns, " ", ElementName(info.element_type), " take ", needed,
                  " bytes, and it has ", file.size());
}

absl::StatusOr<BinaryLayout> ReadTexmexLayout(const InputFile& file, ElementType type) {
  uint32_t columns = 0;
  CREG_RETURN_IF_ERROR(file.ReadAt(0, &columns, sizeof(columns)));
  BinaryLayout layout{.info = {.name = file.path(), .columns = columns, .element_type = type},
                      .rows_state_length = true};
  layout.info.rows = (file.size() + layout.row_bytes() - 1) / layout.row_bytes();
  CREG_RETURN_IF_ERROR(CheckLayout(file, layout));
  return layout;
}

absl::StatusOr<BinaryLayout> ReadBigAnnLayout(const InputFile& file, ElementType type) {
  uint32_t shape[2] = {};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, shape, sizeof(shape)));
  // The first part of a larger file may still have the header of the whole.
  const std::string extension = std::filesystem::path(file.path()).extension();
  absl::string_view cropped = extension;
  if (uint32_t rows = 0;
      absl::ConsumePrefix(&cropped, ".crop_nb_") && absl::SimpleAtoi(cropped, &rows)) {
    shape[0] = std::min(shape[0], rows);
  }
  const BinaryLayout layout{
      .info = {.name = file.path(), .rows = shape[0], .columns = shape[1], .element_type = type},
      .header_bytes = sizeof(shape)};
  CREG_RETURN_IF_ERROR(CheckShape(layout.info));
  const bool has_distances =
      type == kInt32 && file.size() == sizeof(shape) + uint64_t{2} * shape[0] * layout.row_bytes();
  if (!has_distances) CREG_RETURN_IF_ERROR(CheckLayout(file, layout));
  return layout;
}

absl::StatusOr<DegHeader> ReadDegHeader(const InputFile& file) {
  constexpr uint8_t kFloatL2 = 1;
  uint8_t bytes[8] = {};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, bytes, sizeof(bytes)));
  if (bytes[0] != kFloatL2) {
    return BadInput(file.path(), "has deglib's metric code ", int{bytes[0]},
                    "; only 1 (float32, L2) is supported");
  }
  uint16_t dimension = 0;
  uint32_t size = 0;
  std::memcpy(&dimension, bytes + 1, sizeof(dimension));
  std::memcpy(&size, bytes + 3, sizeof(size));
  const DegHeader header{.dimension = dimension, .size = size, .degree = bytes[7]};
  CREG_RETURN_IF_ERROR(CheckLayout(file, DegLayout(file, header)));
  return header;
}

BinaryLayout DegLayout(const InputFile& file, const DegHeader& header) {
  return {.info = {.name = file.path(),
                   .rows = header.size,
                   .columns = header.dimension,
                   .metric = Metric::kL2},
          .header_bytes = 8,
          .bytes_after_row = 8 * header.degree + 4};
}

}  // namespace creg::experiments
