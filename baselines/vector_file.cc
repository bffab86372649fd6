#include "baselines/vector_file.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {
namespace {

constexpr size_t kBlockFloats = 1 << 16;

struct Header {
  uint32_t rows;
  uint32_t columns;
};

}  // namespace

absl::StatusOr<VectorFile> VectorFile::Open(const std::string& path, size_t count) {
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(path));
  Header header{};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, &header, sizeof header));
  if (header.rows < count || header.columns == 0) {
    return absl::DataLossError(absl::StrCat(path, ": has ", header.rows, " x ", header.columns,
                                            " values, and ", count, " rows are needed"));
  }
  return VectorFile(std::move(file), count, header.columns);
}

absl::Status VectorFile::Read(size_t first, size_t count, float* out) const {
  const Stopwatch watch;
  const size_t row_bytes = dimension_ * sizeof(float);
  absl::Status status = file_.ReadAt(sizeof(Header) + first * row_bytes, out, count * row_bytes);
  read_seconds_ += watch.seconds();
  return status;
}

absl::Status VectorFile::ForEach(
    const std::function<absl::Status(size_t, std::span<const float>)>& visit) const {
  const size_t block_rows = std::max<size_t>(1, kBlockFloats / dimension_);
  std::vector<float> block(block_rows * dimension_);
  for (size_t first = 0; first < size_; first += block_rows) {
    const size_t count = std::min(block_rows, size_ - first);
    CREG_RETURN_IF_ERROR(Read(first, count, block.data()));
    for (size_t i = 0; i < count; ++i) {
      CREG_RETURN_IF_ERROR(visit(first + i, {block.data() + i * dimension_, dimension_}));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Space> VectorFile::ToSpace(Metric metric) const {
  Space space(dimension_, metric);
  CREG_RETURN_IF_ERROR(space.Reserve(size_));
  CREG_RETURN_IF_ERROR(ForEach([&](size_t, std::span<const float> vector) {
    space.Append(vector);
    return absl::OkStatus();
  }));
  return space;
}

}  // namespace creg::baselines
