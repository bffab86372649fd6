#include "experiments/data/formats/text_layout.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>

#include "absl/strings/numbers.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/column_choice.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/number_list.h"
#include "experiments/data/formats/text_columns.h"
#include "experiments/data/formats/text_fields.h"
#include "experiments/data/formats/text_sample.h"

namespace creg::experiments {
namespace {

bool IsComment(const SampleRecord& record) { return OpensComment(record.fields.front()); }

bool HasNumbers(const SampleRecord& record) {
  return std::ranges::any_of(record.fields, [](const std::string& field) {
    return IsNumber(field) || LengthOfNumberList(field) > 0;
  });
}

// The delimiter that finds the most numbers and the fewest other fields.
absl::StatusOr<char> DelimiterOfNumbers(const InputFile& file) {
  constexpr char kDelimiters[] = {',', '\t', ';', '|', kWhitespace};
  int64_t scores[std::size(kDelimiters)] = {};
  TextLines lines(file);
  std::string line;
  std::vector<std::string_view> fields;
  for (size_t seen = 0, bytes = 0; seen < kSampleRecords && bytes < kSampleBytes;) {
    CREG_ASSIGN_OR_RETURN(const bool has_line, lines.Next(line));
    if (!has_line) break;
    if (line.empty() || line.starts_with('#')) continue;
    ++seen;
    bytes += line.size();
    for (size_t i = 0; i < std::size(kDelimiters); ++i) {
      SplitFields(line, kDelimiters[i], fields);
      int64_t numbers = 0;
      for (const std::string_view field : fields) numbers += ParseNumber(field, true).has_value();
      const int64_t others = static_cast<int64_t>(fields.size()) - numbers;
      if (numbers > 0) scores[i] += std::max<int64_t>(1, 3 * numbers - others);
    }
  }
  return kDelimiters[std::max_element(std::begin(scores), std::end(scores)) - scores];
}

// "0,5;2;3" is three numbers, and not a 0 beside a list.
bool IsNumbersWithDecimalComma(const SampleRecord& row) {
  return row.fields.size() == 2 && std::ranges::any_of(row.fields, IsNumber) &&
         std::ranges::none_of(row.fields, HasPoint);
}

// Split at spaces, "Apollo 11,0.5,2.5" is a word and a list. But a whole number before fractions,
// in every row, belongs to the label.
bool BeginsInsideLabel(SampleRecords rows, size_t column) {
  const auto item_has_point = [&](size_t item) {
    return [=](const SampleRecord& row) {
      std::vector<std::string_view> items;
      SplitNumberList(row[column], items);
      return item < items.size() && HasPoint(std::string(items[item]));
    };
  };
  return column > 0 && IsTextColumn(rows, column - 1) &&
         std::ranges::none_of(rows, item_has_point(0)) && Mostly(rows, item_has_point(1));
}

// The number of columns under this delimiter, if one of them then holds the whole vector; else 0.
size_t WidthWithLists(const InputFile& file, char delimiter) {
  const std::vector<SampleRecord> sample =
      ReadSample(file, delimiter).value_or(std::vector<SampleRecord>());
  SampleRecords rows = sample;
  while (!rows.empty() && (!HasNumbers(rows[0]) || IsComment(rows[0]))) rows = rows.subspan(1);
  const TextTable table = {rows, {}, UsualWidth(rows), delimiter};
  if (!rows.empty() && std::ranges::any_of(rows[0].fields, IsShortenedList)) return table.width;
  for (const size_t column : ListColumns(table)) {
    const auto is_evident = [&](const SampleRecord& row) {
      const std::string& list = row[column];
      // Among words, "[1]" is a citation.
      if (delimiter == kWhitespace && LengthOfNumberList(list) == 1) return false;
      if (IsBracketed(list) || list.find(delimiter) != std::string::npos) return true;
      // Without brackets or quotes, it must outweigh the numbers that stand by themselves.
      const size_t others = std::ranges::count_if(row.fields, IsNumber);
      return row.fields.size() > 1 && LengthOfNumberList(list) > others + 1 &&
             !(delimiter == ',' && IsNumbersWithDecimalComma(row));
    };
    const bool bare = !IsBracketed(rows[0][column]);
    if (bare && delimiter == kWhitespace && BeginsInsideLabel(rows, column)) continue;
    if (Mostly(rows, is_evident) && !(bare && !CheckLabelEdges({}, table, column, column).ok())) {
      return table.width;
    }
  }
  return 0;
}

absl::StatusOr<char> DetectDelimiter(const InputFile& file) {
  bool lists_alone = false;
  for (const char delimiter : {'\t', ',', ';', '|', kWhitespace}) {
    const size_t width = WidthWithLists(file, delimiter);
    if (width > 1) return delimiter;
    lists_alone |= width == 1 && delimiter == ',';
  }
  return lists_alone ? ',' : DelimiterOfNumbers(file);
}

bool CountsUpFrom(size_t start, std::span<const std::string> fields) {
  return std::all_of(fields.begin(), fields.end(),
                     [&](const std::string& field) { return field == std::to_string(start++); });
}

// word2vec begins with the number of rows and their dimension.
std::optional<size_t> DeclaredRows(SampleRecords rows) {
  size_t count = 0;
  size_t dimension = 0;
  if (rows.size() < 2 || rows[0].fields.size() != 2 ||
      !absl::SimpleAtoi(rows[0].fields[0], &count) ||
      !absl::SimpleAtoi(rows[0].fields[1], &dimension)) {
    return std::nullopt;
  }
  const size_t width = UsualWidth(rows.subspan(1));
  if (width != dimension && width - 1 != dimension) return std::nullopt;
  if (width == 2 && !IsTextColumn(rows.subspan(1), 0)) return std::nullopt;
  return count;
}

// pandas names unnamed columns 0, 1, 2, ..., which could be a vector too.
absl::StatusOr<bool> IsNumberedHeader(const std::string& path, SampleRecords rows) {
  const std::span<const std::string> fields = rows[0].fields;
  const auto first = std::find_if(fields.begin(), fields.end(), IsNumber);
  const std::span<const std::string> names(first, std::find_if_not(first, fields.end(), IsNumber));
  const bool from_zero = CountsUpFrom(0, names);
  if (rows.size() < 2 || names.empty() || !(from_zero || CountsUpFrom(1, names))) return false;
  const size_t offset = first - fields.begin();
  if (offset > 0 && IsLabelName(fields[0]) &&
      (rows[1].fields[0] != fields[0] || rows[1].fields.size() != fields.size())) {
    return true;
  }
  // A writer that spells every other number with a point would have written 0.0 here.
  const bool others_have_points =
      std::all_of(rows.begin() + 1, rows.end(), [&](const SampleRecord& row) {
        return row.fields.size() >= offset + names.size() &&
               std::all_of(row.fields.begin() + offset, row.fields.begin() + offset + names.size(),
                           HasPoint);
      });
  if (from_zero && names.size() >= 2 && others_have_points) return true;
  if (names.size() < (from_zero ? 4 : 16)) return false;
  return BadInput(path, "line ", rows[0].line, " counts ", names[0], ", ", names[1],
                  ", ... and could be column names or a vector; delete it if it is names, or else "
                  "write its first number as ",
                  names[0], ".0");
}

// R leaves its column of row names out of the header.
bool HasRowNames(SampleRecords rows) {
  std::vector<std::string> first_column;
  for (const SampleRecord& row : rows) first_column.push_back(row[0]);
  return IsTextColumn(rows, 0) ||
         (rows.size() >= 3 && (CountsUpFrom(0, first_column) || CountsUpFrom(1, first_column)));
}

// Titles, comments and column names. "#" is also a word, on a line shaped like the last.
void SkipHeading(TextTable& table) {
  SampleRecords& rows = table.rows;
  while (!rows.empty() && (!HasNumbers(rows[0]) ||
                           (IsComment(rows[0]) && (IsNumber(rows.back().fields[0]) ||
                                                   rows[0].fields.size() != UsualWidth(rows))))) {
    if (!IsComment(rows[0]) || table.delimiter != kWhitespace) table.names = rows[0].fields;
    rows = rows.subspan(1);
  }
}

absl::Status TakeNumberedHeader(const MatrixSource& source, TextTable& table) {
  if (table.names.size() == table.rows[0].fields.size()) return absl::OkStatus();
  // pandas calls an unnamed column of lists 0.
  const bool above_lists = table.rows.size() > 1 && table.rows[0].fields.back() == "0" &&
                           LengthOfNumberList(table.rows[1].fields.back()) > 0;
  const absl::StatusOr<bool> numbered =
      above_lists ? true : IsNumberedHeader(source.path, table.rows);
  // Ids 0, 1, 2, ... are an ordinary first row of truth, which is checked anyway.
  if (source.role != MatrixSource::Role::kTruth) CREG_RETURN_IF_ERROR(numbered.status());
  if (numbered.value_or(false)) {
    table.names = table.rows[0].fields;
    table.rows = table.rows.subspan(1);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TextLayout> DetectTextLayout(const InputFile& file, const MatrixSource& source) {
  TextLayout layout;
  CREG_ASSIGN_OR_RETURN(layout.delimiter, DetectDelimiter(file));
  CREG_ASSIGN_OR_RETURN(const std::vector<SampleRecord> sample, ReadSample(file, layout.delimiter));
  TextTable table = {sample, {}, 0, layout.delimiter};
  SkipHeading(table);
  if (table.rows.empty()) {
    const std::string last = sample.empty() ? "" : sample.back().fields.back();
    return BadInput(file.path(), "has no numbers in its first lines",
                    last.find("...") == std::string::npos
                        ? ""
                        : ", but for lists that were shortened with \"...\"; save them in full");
  }

  size_t declared_dimension = 0;
  layout.declared_rows = DeclaredRows(table.rows);
  if (layout.declared_rows.has_value()) {
    declared_dimension = std::stoull(table.rows[0].fields[1]);
    table.rows = table.rows.subspan(1);
  } else {
    CREG_RETURN_IF_ERROR(TakeNumberedHeader(source, table));
  }
  layout.first_line = table.rows[0].line;
  layout.width = table.width = UsualWidth(table.rows);
  if (table.names.size() > 1 && table.names.size() + 1 == table.width && HasRowNames(table.rows)) {
    table.names.insert(table.names.begin(), "");
  }
  if (table.names.size() < table.width) table.names.clear();  // A title.

  if (declared_dimension > 0 && (source.columns.empty() || source.columns == kAllColumns)) {
    layout.columns.resize(declared_dimension);
    std::iota(layout.columns.begin(), layout.columns.end(), table.width - declared_dimension);
  } else {
    CREG_ASSIGN_OR_RETURN(layout.columns, VectorColumns(source, table));
  }
  const std::vector<size_t> lists = ListColumns(table);
  for (const size_t column : layout.columns) {
    size_t length = 0;
    if (std::ranges::binary_search(lists, column)) {
      for (size_t row = 0; length == 0; ++row) length = LengthOfNumberList(table.rows[row][column]);
    }
    layout.list_lengths.push_back(length);
    layout.dimension += std::max<size_t>(1, length);
  }
  layout.remark = DescribeChoice(layout.columns, table.width, table.names);
  return layout;
}

}  // namespace creg::experiments
