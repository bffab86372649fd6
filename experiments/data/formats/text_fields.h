#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_FIELDS_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_FIELDS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/formats/text_lines.h"

namespace creg::experiments {

// As a delimiter: any run of spaces and tabs, with no quoting, since GloVe has `"` as a word.
inline constexpr char kWhitespace = ' ';

// Splits a record into trimmed, unquoted fields, without the empty ones at its end. A list of
// numbers in brackets is one field. False if the record stops inside quotes or such a list.
bool SplitFields(std::string_view record, char delimiter, std::vector<std::string_view>& fields);

// Also reads "+1", "nan" and "inf". A comma between digits is a decimal mark, where allowed.
std::optional<double> ParseNumber(std::string_view field, bool allow_decimal_comma);

// Whether a first field begins with "#", other than as a spreadsheet's #N/A or #DIV/0! does.
bool OpensComment(std::string_view field);

// The records of a file that have any field. A quoted field may span lines.
class TextRecords {
 public:
  TextRecords(const InputFile& file, char delimiter) : lines_(file), delimiter_(delimiter) {}

  // False at the end of the file.
  absl::StatusOr<bool> Next();

  const std::vector<std::string_view>& fields() const { return fields_; }
  // Where the record begins, from 1.
  size_t line() const { return line_; }

 private:
  TextLines lines_;
  char delimiter_;
  std::string text_;
  std::vector<std::string_view> fields_;
  size_t line_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_FIELDS_H_
