#include "experiments/data/formats/text_reader.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/number_list.h"
#include "experiments/data/formats/text_fields.h"
#include "experiments/data/formats/text_layout.h"

namespace creg::experiments {
namespace {

// Checks that the points and commas in a file's numbers can only be decimal marks.
class DecimalMarks {
 public:
  void Note(std::string_view number, size_t line) {
    const auto is_mark = [](char c) { return c == '.' || c == ','; };
    const size_t mark = std::ranges::find_if(number, is_mark) - number.begin();
    if (mark == number.size()) {
      has_unmarked_ = true;
      return;
    }
    std::string& example = number[mark] == '.' ? point_example_ : comma_example_;
    if (example.empty()) example = absl::StrCat("line ", line, " holds ", Quoted(number));
    if (!all_could_group_thousands_) return;
    const size_t first_digit = number.find_first_not_of("+-");
    all_could_group_thousands_ = number.size() - mark == 4 && mark > first_digit &&
                                 mark - first_digit <= 3 && number[first_digit] != '0';
  }

  bool any() const { return !point_example_.empty() || !comma_example_.empty(); }

  absl::Status Check(const std::string& path, char delimiter) const {
    if (!comma_example_.empty() && (all_could_group_thousands_ || !point_example_.empty())) {
      return BadInput(path, comma_example_,
                      ", whose comma could mark decimals or thousands; write numbers as 1234.5");
    }
    // Spreadsheets that write 1234 as 1.234 separate fields by semicolons or tabs.
    if (any() && all_could_group_thousands_ && has_unmarked_ &&
        (delimiter == ';' || delimiter == '\t')) {
      return BadInput(path, point_example_,
                      ", whose point could mark decimals or thousands; write 1234, or 1.2340");
    }
    return absl::OkStatus();
  }

 private:
  bool has_unmarked_ = false;
  bool all_could_group_thousands_ = true;
  std::string point_example_;
  std::string comma_example_;
};

// One pass over the vectors of a file.
class TextRows {
 public:
  TextRows(const InputFile& file, const TextLayout& layout)
      : path_(file.path()),
        layout_(layout),
        records_(file, layout.delimiter),
        last_column_(std::ranges::max(layout.columns)) {}

  // False at the end of the file.
  absl::StatusOr<bool> Next(double* out) {
    while (true) {
      CREG_ASSIGN_OR_RETURN(const bool has_record, records_.Next());
      if (!has_record) return false;
      if (line() < layout_.first_line) continue;
      const absl::Status parsed = Parse(out);
      if (parsed.ok()) return true;
      if (!IsComment()) return parsed;
    }
  }

  size_t line() const { return records_.line(); }
  bool IsNamedTotal() const {
    return absl::EqualsIgnoreCase(std::string(records_.fields().front()), "total");
  }
  const DecimalMarks& marks() const { return marks_; }

 private:
  // A label may begin with "#" too: a record that has a row's width is a row, or a faulty one.
  bool IsComment() const {
    return OpensComment(records_.fields().front()) &&
           (layout_.columns[0] == 0 || records_.fields().size() != layout_.width);
  }

  absl::Status Parse(double* out) {
    const std::vector<std::string_view>& fields = records_.fields();
    const size_t labels = layout_.columns[0];
    size_t shift = 0;
    if (fields.size() > layout_.width && labels > 0 && layout_.delimiter == kWhitespace &&
        !ParseNumber(fields[labels + fields.size() - layout_.width - 1], true).has_value()) {
      shift = fields.size() - layout_.width;  // Some of GloVe's words hold spaces.
    } else if (fields.size() > layout_.width || fields.size() <= last_column_) {
      return BadInput(path_, "line ", line(), " has ", fields.size(),
                      " fields, where the others have ", layout_.width);
    }
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      const size_t column = layout_.columns[i] + shift;
      const size_t length = layout_.list_lengths[i];
      if (length == 0) {
        CREG_RETURN_IF_ERROR(ParseInto(fields[column], column, *out++));
        continue;
      }
      SplitNumberList(fields[column], items_);
      if (items_.size() != length) {
        return BadInput(path_, "line ", line(), ", column ", column + 1, " holds a list of ",
                        items_.size(), ", where the first has ", length, " numbers");
      }
      for (const std::string_view item : items_)
        CREG_RETURN_IF_ERROR(ParseInto(item, column, *out++));
    }
    return absl::OkStatus();
  }

  absl::Status ParseInto(std::string_view text, size_t column, double& out) {
    const std::optional<double> value = ParseNumber(text, true);
    if (!value.has_value()) {
      return BadInput(path_, "line ", line(), ", column ", column + 1,
                      text.empty() ? " is empty" : " holds " + Quoted(text),
                      ", where a number is needed");
    }
    marks_.Note(text, line());
    out = *value;
    return absl::OkStatus();
  }

  std::string path_;
  TextLayout layout_;
  TextRecords records_;
  size_t last_column_;
  std::vector<std::string_view> items_;
  DecimalMarks marks_;
};

class TextReader : public MatrixReader {
 public:
  TextReader(const MatrixInfo& info, InputFile file, const TextLayout& layout)
      : MatrixReader(info), file_(std::move(file)), text_(file_, layout) {}

 private:
  absl::Status ReadRows(size_t first, size_t count, double* out) override {
    block_start_ = first;
    block_lines_.clear();
    for (size_t row = 0; row < count; ++row) {
      CREG_ASSIGN_OR_RETURN(const bool has_row, text_.Next(out + row * columns()));
      if (!has_row) return BadInput(name(), "changed while it was being read");
      block_lines_.push_back(text_.line());
    }
    return absl::OkStatus();
  }

  std::string DescribeRow(size_t row) const override {
    return absl::StrCat("row ", row, " (line ", block_lines_[row - block_start_], ")");
  }

  InputFile file_;
  TextRows text_;
  size_t block_start_ = 0;
  std::vector<size_t> block_lines_;
};

bool IsInt32(double value) { return std::abs(value) <= kMaxRows && value == std::trunc(value); }

}  // namespace

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenTextMatrix(InputFile file,
                                                             const MatrixSource& source) {
  CREG_ASSIGN_OR_RETURN(const TextLayout layout, DetectTextLayout(file, source));
  MatrixInfo info{.name = file.path(),
                  .columns = layout.dimension,
                  .element_type = kInt32,
                  .remark = layout.remark};
  TextRows text(file, layout);
  std::vector<double> row(layout.dimension);
  double first_column_sum = 0;
  while (true) {
    CREG_ASSIGN_OR_RETURN(const bool has_row, text.Next(row.data()));
    if (!has_row) break;
    if (text.IsNamedTotal() && std::abs(row[0] - first_column_sum) < 1e-5 * std::abs(row[0])) {
      return BadInput(info.name, "line ", text.line(), " totals the lines above it; delete it");
    }
    first_column_sum += row[0];
    ++info.rows;
    if (!std::all_of(row.begin(), row.end(), IsInt32)) info.element_type = kFloat32;
  }
  if (text.marks().any()) info.element_type = kFloat32;
  CREG_RETURN_IF_ERROR(text.marks().Check(info.name, layout.delimiter));
  CREG_RETURN_IF_ERROR(CheckShape(info));
  if (layout.declared_rows.has_value() && *layout.declared_rows != info.rows) {
    return BadInput(info.name, "its first line declares ", *layout.declared_rows,
                    " rows, and it has ", info.rows);
  }
  return std::make_unique<TextReader>(info, std::move(file), layout);
}

}  // namespace creg::experiments
