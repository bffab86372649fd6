#include "experiments/data/formats/text_reader.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/text_fields.h"
#include "experiments/data/formats/text_layout.h"

namespace creg::experiments {
namespace {

// Checks that a comma in a number can only be a decimal mark.
class DecimalMarks {
 public:
  void Note(std::string_view number, size_t line) {
    has_point_ = has_point_ || number.find('.') != std::string_view::npos;
    const size_t comma = number.find(',');
    if (comma == std::string_view::npos) return;
    if (example_.empty()) example_ = absl::StrCat("line ", line, " holds ", Quoted(number));
    const size_t first_digit = number.find_first_not_of("+-");
    const bool could_group_thousands =
        number.size() - comma == 4 && comma - first_digit <= 3 && number[first_digit] != '0';
    has_plain_decimal_comma_ |= !could_group_thousands;
  }

  bool any() const { return has_point_ || !example_.empty(); }

  absl::Status Check(const std::string& path) const {
    if (example_.empty() || (has_plain_decimal_comma_ && !has_point_)) return absl::OkStatus();
    return BadInput(path, example_,
                    ", whose comma could mark decimals or thousands; write numbers as 1234.5");
  }

 private:
  bool has_point_ = false;
  bool has_plain_decimal_comma_ = false;
  std::string example_;
};

// One pass over the vectors of a file.
class TextRows {
 public:
  TextRows(const InputFile& file, const TextLayout& layout)
      : path_(file.path()), layout_(layout), records_(file, layout.delimiter) {}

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
  const DecimalMarks& marks() const { return marks_; }

 private:
  // A label may begin with "#" too: a record that has a row's width is a row, or a faulty one.
  bool IsComment() const {
    return records_.fields().front().starts_with('#') &&
           (layout_.labels_before == 0 || records_.fields().size() != Width());
  }

  size_t Width() const { return layout_.labels_before + layout_.columns + layout_.labels_after; }

  absl::Status Parse(double* out) {
    const std::vector<std::string_view>& fields = records_.fields();
    size_t first = layout_.labels_before;
    if (fields.size() > Width() && first > 0 && layout_.delimiter == kWhitespace &&
        !ParseNumber(fields[first + fields.size() - Width() - 1], true).has_value()) {
      first += fields.size() - Width();  // Some of GloVe's words hold spaces.
    } else if (fields.size() > Width() || fields.size() < first + layout_.columns) {
      return BadInput(path_, "line ", line(), " has ", fields.size(),
                      " fields, where the others have ", Width());
    }
    for (size_t i = 0; i < layout_.columns; ++i) {
      const std::string_view field = fields[first + i];
      const std::optional<double> value = ParseNumber(field, true);
      if (!value.has_value()) {
        return BadInput(path_, "line ", line(), ", column ", first + i + 1,
                        field.empty() ? " is empty" : " holds " + Quoted(field),
                        ", where a number is needed");
      }
      marks_.Note(field, line());
      out[i] = *value;
    }
    return absl::OkStatus();
  }

  std::string path_;
  TextLayout layout_;
  TextRecords records_;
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
                                                             MatrixSource::Role role) {
  CREG_ASSIGN_OR_RETURN(const TextLayout layout, DetectTextLayout(file, role));
  MatrixInfo info{.name = file.path(), .columns = layout.columns, .element_type = kInt32};
  TextRows text(file, layout);
  std::vector<double> row(layout.columns);
  while (true) {
    CREG_ASSIGN_OR_RETURN(const bool has_row, text.Next(row.data()));
    if (!has_row) break;
    ++info.rows;
    if (!std::all_of(row.begin(), row.end(), IsInt32)) info.element_type = kFloat32;
  }
  if (text.marks().any()) info.element_type = kFloat32;
  CREG_RETURN_IF_ERROR(text.marks().Check(info.name));
  CREG_RETURN_IF_ERROR(CheckShape(info));
  if (layout.declared_rows.has_value() && *layout.declared_rows != info.rows) {
    return BadInput(info.name, "its first line declares ", *layout.declared_rows,
                    " rows, and it has ", info.rows);
  }
  return std::make_unique<TextReader>(info, std::move(file), layout);
}

}  // namespace creg::experiments
