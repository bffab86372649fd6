#include "experiments/data/formats/bit_rows.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

bool IsBit(double value) { return value == 0 || value == 1; }

class BitReader : public MatrixReader {
 public:
  BitReader(MatrixInfo info, std::unique_ptr<MatrixReader> whole)
      : MatrixReader(std::move(info)), whole_(std::move(whole)) {}

 private:
  absl::Status ReadRows(size_t first, size_t count, double* out) override {
    values_.resize(count * whole_->columns());
    CREG_RETURN_IF_ERROR(whole_->ReadDoubles(count, values_.data()));
    if (columns() > whole_->columns()) {
      for (const double byte : values_) {
        for (int bit = 7; bit >= 0; --bit) *out++ = static_cast<int>(byte) >> bit & 1;
      }
      return absl::OkStatus();
    }
    if (const auto bad = std::ranges::find_if_not(values_, IsBit); bad != values_.end()) {
      return BadInput(name(), "row ", first + (bad - values_.begin()) / columns(), " holds ", *bad,
                      "; under hamming, a file holds 0 and 1, or bits packed into bytes");
    }
    std::ranges::copy(values_, out);
    return absl::OkStatus();
  }

  std::unique_ptr<MatrixReader> whole_;
  std::vector<double> values_;
};

}  // namespace

absl::StatusOr<bool> HoldsPackedBits(MatrixReader& reader) {
  if (reader.element_type().bytes != 1) return false;
  const size_t rows = std::min(reader.rows(), RowsPerBlock(reader.columns()));
  std::vector<double> values(rows * reader.columns());
  CREG_RETURN_IF_ERROR(reader.ReadDoubles(rows, values.data()));
  return !std::ranges::all_of(values, IsBit);
}

absl::StatusOr<std::unique_ptr<MatrixReader>> MakeBitReader(std::unique_ptr<MatrixReader> whole,
                                                            bool packed) {
  MatrixInfo info = {.name = whole->name(),
                     .rows = whole->rows(),
                     .columns = whole->columns() * (packed ? 8 : 1),
                     .element_type = kUint8,
                     .metric = Metric::kHamming,
                     .remark = whole->remark()};
  if (packed) absl::StrAppend(&info.remark, info.remark.empty() ? "" : "; ", "a byte is 8 bits");
  CREG_RETURN_IF_ERROR(CheckShape(info));
  return std::make_unique<BitReader>(std::move(info), std::move(whole));
}

}  // namespace creg::experiments
