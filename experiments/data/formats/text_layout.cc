#include "experiments/data/formats/text_layout.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/text_fields.h"

namespace creg::experiments {
namespace {

constexpr size_t kSampleRecords = 100;
constexpr size_t kSampleBytes = 1 << 20;

struct Record {
  size_t line;
  std::vector<std::string> fields;
};
using Records = std::span<const Record>;

bool IsNumber(const std::string& field) { return ParseNumber(field, true).has_value(); }
bool IsComment(const Record& record) { return OpensComment(record.fields.front()); }
bool HasPoint(const std::string& field) { return field.find_first_of(".,eE") != std::string::npos; }

size_t CountNumbers(const Record& record) {
  return std::count_if(record.fields.begin(), record.fields.end(), IsNumber);
}

// The delimiter that finds the most numbers and the fewest other fields.
absl::StatusOr<char> DetectDelimiter(const InputFile& file) {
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

absl::StatusOr<std::vector<Record>> ReadSample(const InputFile& file, char delimiter) {
  std::vector<Record> sample;
  TextRecords records(file, delimiter);
  // However wide they are, a few records are needed to tell a header from the rest.
  for (size_t bytes = 0;
       sample.size() < kSampleRecords && (bytes < kSampleBytes || sample.size() < 4);) {
    CREG_ASSIGN_OR_RETURN(const bool has_record, records.Next());
    if (!has_record) break;
    if (records.fields().size() > 2 * kMaxColumns) {
      return BadInput(file.path(), "line ", records.line(), " has ", records.fields().size(),
                      " fields; the limit on dimension is ", kMaxColumns);
    }
    sample.push_back({records.line(), {records.fields().begin(), records.fields().end()}});
    for (const std::string_view field : records.fields()) bytes += field.size() + 1;
  }
  return sample;
}

// The commonest number of fields; the earliest wins a tie.
size_t UsualWidth(Records rows) {
  size_t usual = 0;
  std::ptrdiff_t most = 0;
  for (const Record& candidate : rows) {
    const auto count = std::count_if(rows.begin(), rows.end(), [&](const Record& row) {
      return row.fields.size() == candidate.fields.size();
    });
    if (count > most) {
      most = count;
      usual = candidate.fields.size();
    }
  }
  return usual;
}

// "1,234.5" and "(3)" are numbers in a spelling that is refused; dates and words are labels.
bool IsText(const std::string& field) {
  if (IsNumber(field)) return false;
  const size_t first_digit = std::ranges::find_if(field, absl::ascii_isdigit) - field.begin();
  return first_digit == field.size() ||
         field.find_first_of("-/:_", first_digit) < field.size() - 1 || field.starts_with('"') ||
         std::ranges::any_of(field, absl::ascii_isalpha);
}

// Most must be text, so that a mistyped number is an error and does not hide its column.
bool IsTextColumn(Records rows, size_t column) {
  const size_t texts = std::count_if(rows.begin(), rows.end(), [&](const Record& row) {
    return column >= row.fields.size() || IsText(row.fields[column]);
  });
  return 2 * texts > rows.size();
}

bool IsLabelName(const std::string& given) {
  constexpr std::string_view kNames[] = {
      "",     "#",    "id",    "idx",   "index", "key",   "row",    "no",       "label",
      "name", "word", "token", "class", "text",  "title", "target", "category", "unnamed: 0"};
  const std::string name = absl::AsciiStrToLower(given);
  return std::find(std::begin(kNames), std::end(kNames), name) != std::end(kNames) ||
         name.ends_with("_id") || name.ends_with(" id");
}

bool CountsUpFrom(size_t start, std::span<const std::string> fields) {
  return std::all_of(fields.begin(), fields.end(),
                     [&](const std::string& field) { return field == std::to_string(start++); });
}

// word2vec begins with the number of rows and their dimension.
std::optional<size_t> DeclaredRows(Records rows) {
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
absl::StatusOr<bool> IsNumberedHeader(const std::string& path, Records rows) {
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
  const bool others_have_points = std::all_of(rows.begin() + 1, rows.end(), [&](const Record& row) {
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

// Whether the first column of numbers counts the rows, for too long to be chance.
bool LooksLikeRowNumbers(Records rows, const TextLayout& layout) {
  const size_t column = layout.labels_before;
  std::vector<std::string> values;
  bool others_have_points = false;
  for (const Record& row : rows) {
    if (row.fields.size() < column + 2) return false;
    values.push_back(row.fields[column]);
    others_have_points |= HasPoint(row.fields[column + 1]);
  }
  return layout.columns > 1 && values.size() >= (others_have_points ? 3 : 20) &&
         (CountsUpFrom(0, values) || CountsUpFrom(1, values));
}

// "x" beside "y", or "f0" beside "f1".
bool AreSiblingNames(const std::string& a, const std::string& b) {
  const auto stem = [](const std::string& name) {
    return name.substr(0, name.find_first_of("0123456789"));
  };
  return stem(a) == stem(b) || (a.size() == 1 && b.size() == 1);
}

void FindLabels(Records rows, std::span<const std::string> names, size_t width,
                TextLayout& layout) {
  const auto is_label = [&](size_t column) {
    return IsTextColumn(rows, column) || (column < names.size() && IsLabelName(names[column]));
  };
  size_t end = width;
  while (layout.labels_before < end && is_label(layout.labels_before)) ++layout.labels_before;
  while (end > layout.labels_before && is_label(end - 1)) --end;
  layout.columns = end - layout.labels_before;
  layout.labels_after = width - end;
}

}  // namespace

absl::StatusOr<TextLayout> DetectTextLayout(const InputFile& file, MatrixSource::Role role) {
  TextLayout layout;
  CREG_ASSIGN_OR_RETURN(layout.delimiter, DetectDelimiter(file));
  CREG_ASSIGN_OR_RETURN(const std::vector<Record> sample, ReadSample(file, layout.delimiter));
  Records rows = sample;

  // Titles, comments and column names. "#" is also a word, on a line shaped like the last.
  std::vector<std::string> names;
  while (!rows.empty() && (CountNumbers(rows[0]) == 0 ||
                           (IsComment(rows[0]) && (IsNumber(rows.back().fields[0]) ||
                                                   rows[0].fields.size() != UsualWidth(rows))))) {
    if (!IsComment(rows[0]) || layout.delimiter != kWhitespace) names = rows[0].fields;
    rows = rows.subspan(1);
  }
  if (rows.empty()) return BadInput(file.path(), "has no numbers in its first lines");

  size_t declared_dimension = 0;
  layout.declared_rows = DeclaredRows(rows);
  if (layout.declared_rows.has_value()) {
    declared_dimension = std::stoull(rows[0].fields[1]);
    rows = rows.subspan(1);
  } else if (names.size() != rows[0].fields.size()) {
    const absl::StatusOr<bool> numbered = IsNumberedHeader(file.path(), rows);
    // Ids 0, 1, 2, ... are an ordinary first row of truth, which is checked anyway.
    if (role != MatrixSource::Role::kTruth) CREG_RETURN_IF_ERROR(numbered.status());
    if (numbered.value_or(false)) {
      names = rows[0].fields;
      rows = rows.subspan(1);
    }
  }
  layout.first_line = rows[0].line;

  const size_t width = UsualWidth(rows);
  if (declared_dimension > 0) {
    layout.labels_before = width - declared_dimension;
    layout.columns = declared_dimension;
    return layout;
  }
  // R leaves its column of row names out of the header.
  if (names.size() > 1 && names.size() + 1 == width) {
    TextLayout unnamed = layout;
    unnamed.columns = width;
    if (IsTextColumn(rows, 0) || LooksLikeRowNumbers(rows, unnamed))
      names.insert(names.begin(), "");
  }
  if (names.size() < width) names.clear();  // A title.
  FindLabels(rows, names, width, layout);
  if (layout.columns == 0) return BadInput(file.path(), "has no column of numbers");

  const size_t first = layout.labels_before;
  const size_t end = first + layout.columns;
  if (layout.delimiter != kWhitespace && end < names.size() && !IsLabelName(names[end]) &&
      AreSiblingNames(names[end - 1], names[end]) &&
      (end == width || std::ranges::any_of(names[end], absl::ascii_isdigit))) {
    return BadInput(file.path(), "column ", end + 1, ", ", Quoted(names[end]),
                    ", is named like part of the vectors but holds no numbers");
  }
  if (role != MatrixSource::Role::kTruth && LooksLikeRowNumbers(rows, layout) &&
      (names.empty() || !AreSiblingNames(names[first], names[first + 1]))) {
    return BadInput(file.path(), "column ", first + 1,
                    " counts the rows, and could be ids or part of the vectors; in a header line, "
                    "name it id, or name the columns x0, x1, ...");
  }
  return layout;
}

}  // namespace creg::experiments
