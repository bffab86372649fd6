#include "experiments/data/formats/matrix_view.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

MatrixInfo InfoOf(const MatrixReader& whole, const MatrixView& view) {
  const bool both = !whole.remark().empty() && !view.remark.empty();
  return {.name = view.Renamed(whole.name()),
          .rows = view.rows.empty() ? whole.rows()
                                    : static_cast<size_t>(std::ranges::count(view.rows, true)),
          .columns = view.columns.size(),
          .element_type = whole.element_type(),
          .metric = whole.metric(),
          .remark = absl::StrCat(whole.remark(), both ? "; " : "", view.remark)};
}

class ViewReader : public MatrixReader {
 public:
  ViewReader(std::unique_ptr<MatrixReader> whole, MatrixView view)
      : MatrixReader(InfoOf(*whole, view)), whole_(std::move(whole)), view_(std::move(view)) {}

 private:
  absl::Status ReadRows(size_t first, size_t count, double* out) override {
    first_read_ = first;
    source_rows_.clear();
    const size_t width = whole_->columns();
    while (source_rows_.size() < count) {
      // No more than are still wanted, so that none is left over for the next call.
      const size_t rows = std::min(count - source_rows_.size(), RowsPerBlock(width));
      block_.resize(rows * width);
      CREG_RETURN_IF_ERROR(view_.Renamed(whole_->ReadUnchecked(rows, block_.data())));
      for (size_t i = 0; i < rows; ++i, ++next_source_row_) {
        if (!view_.rows.empty() && !view_.rows[next_source_row_]) continue;
        for (const size_t column : view_.columns) *out++ = block_[i * width + column];
        source_rows_.push_back(next_source_row_);
      }
    }
    return absl::OkStatus();
  }

  std::string DescribeRow(size_t row) const override {
    return absl::StrCat("row ", source_rows_[row - first_read_]);
  }

  std::unique_ptr<MatrixReader> whole_;
  MatrixView view_;
  std::vector<double> block_;
  size_t next_source_row_ = 0;
  size_t first_read_ = 0;
  std::vector<size_t> source_rows_;  // Of the rows that were read last.
};

}  // namespace

std::string MatrixView::Renamed(const std::string& text) const {
  return temporary_path.empty() ? text : absl::StrReplaceAll(text, {{temporary_path, shown_path}});
}

absl::Status MatrixView::Renamed(const absl::Status& status) const {
  return absl::Status(status.code(), Renamed(std::string(status.message())));
}

std::unique_ptr<MatrixReader> MakeView(std::unique_ptr<MatrixReader> whole, MatrixView view) {
  if (view.columns.empty()) {
    view.columns.resize(whole->columns());
    std::iota(view.columns.begin(), view.columns.end(), 0);
  }
  return std::make_unique<ViewReader>(std::move(whole), std::move(view));
}

}  // namespace creg::experiments
