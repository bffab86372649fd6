#include "experiments/data/formats/matrix.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

template <typename T>
bool IsAcceptable(double value) {
  return std::abs(value) <= kMaxMagnitude &&
         (std::is_floating_point_v<T> || value == std::trunc(value));
}

std::string DescribeFault(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return "infinity";
  if (std::abs(value) > kMaxMagnitude) {
    return absl::StrCat(value, "; the limit on magnitude is ", kMaxMagnitude);
  }
  return absl::StrCat(value, ", where a whole number is needed");
}

}  // namespace

std::vector<std::string> UsualNames(MatrixSource::Role role) {
  switch (role) {
    case MatrixSource::Role::kBase:
      return {"train", "emb"};
    case MatrixSource::Role::kQueries:
      return {"test", "itest/queries"};
    case MatrixSource::Role::kLearn:
      return {"learn"};
    case MatrixSource::Role::kTruth:
      break;
  }
  return {"neighbors", "itest/knns", "knns"};
}

absl::Status CheckShape(const MatrixInfo& info) {
  if (info.rows == 0 || info.columns == 0) {
    return BadInput(info.name, "holds no vectors: its shape is ", info.rows, " x ", info.columns);
  }
  if (info.columns > kMaxColumns) {
    return BadInput(info.name, "has dimension ", info.columns, "; the limit is ", kMaxColumns);
  }
  if (info.rows > kMaxRows) {
    return BadInput(info.name, "has ", info.rows, " rows; the limit is ", kMaxRows);
  }
  return absl::OkStatus();
}

size_t RowsPerBlock(size_t columns) { return std::max<size_t>(1, (size_t{1} << 17) / columns); }

std::string MatrixReader::Report() const {
  if (remark().empty()) return "";
  return absl::StrCat(name(), ": ", rows(), " x ", columns(), "; ", remark(), ".\n");
}

absl::Status MatrixReader::ReadFloats(size_t rows, float* out) { return ReadChecked(rows, out); }

absl::Status MatrixReader::ReadDoubles(size_t rows, double* out) { return ReadChecked(rows, out); }

absl::Status MatrixReader::ReadIntegers(size_t rows, int64_t* out) {
  return ReadChecked(rows, out);
}

absl::Status MatrixReader::ReadUnchecked(size_t rows, double* out) {
  if (rows > info_.rows - next_row_) {
    return BadInput(name(), "has ", info_.rows, " rows, and ", next_row_ + rows, " are needed");
  }
  if (rows > 0) CREG_RETURN_IF_ERROR(ReadRows(next_row_, rows, out));
  next_row_ += rows;
  return absl::OkStatus();
}

std::string MatrixReader::DescribeRow(size_t row) const { return absl::StrCat("row ", row); }

template <typename T>
absl::Status MatrixReader::ReadChecked(size_t rows, T* out) {
  while (rows > 0) {
    const size_t first = next_row_;
    const size_t count = std::min(rows, RowsPerBlock(columns()));
    block_.resize(count * columns());
    CREG_RETURN_IF_ERROR(ReadUnchecked(count, block_.data()));
    for (size_t i = 0; i < block_.size(); ++i) {
      if (!IsAcceptable<T>(block_[i])) {
        return BadInput(name(), DescribeRow(first + i / columns()), " holds ",
                        DescribeFault(block_[i]));
      }
      *out++ = static_cast<T>(block_[i]);
    }
    rows -= count;
  }
  return absl::OkStatus();
}

}  // namespace creg::experiments
