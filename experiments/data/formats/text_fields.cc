#include "experiments/data/formats/text_fields.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/number_list.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxLinesInRecord = 2000;  // NumPy prints four numbers a line.

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  constexpr char kDosEndOfFile = '\x1a';
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
    while (!text.empty() && (IsBlank(text.back()) || text.back() == kDosEndOfFile)) {
      text.remove_suffix(1);
    }
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

// Where a list of numbers that begins at `begin` ends; `begin` itself if none does. npos if it goes
// on in the next line.
size_t SkipNumberList(std::string_view record, size_t begin) {
  const size_t length = EndOfNumberList(record.substr(begin)).value_or(0);
  if (length == std::string_view::npos) return length;
  // Prose may open a bracket too.
  return length > 0 && LengthOfNumberList(record.substr(begin, length)) > 0 ? begin + length
                                                                            : begin;
}

// As SkipNumberList(), but a line of brackets that never close is scanned only a few times.
class ListSkipper {
 public:
  explicit ListSkipper(std::string_view record) : record_(record) {}

  size_t From(size_t begin) {
    const bool opens = begin < record_.size() && IsOpeningBracket(record_[begin]);
    if (!opens || false_starts_ == kMaxFalseStarts) return begin;
    const size_t end = SkipNumberList(record_, begin);
    false_starts_ += end == begin;
    return end;
  }

 private:
  static constexpr size_t kMaxFalseStarts = 8;
  static bool IsOpeningBracket(char c) { return c == '[' || c == '(' || c == '{'; }

  std::string_view record_;
  size_t false_starts_ = 0;
};

bool SplitAtWhitespace(std::string_view record, std::vector<std::string_view>& fields) {
  ListSkipper lists(record);
  auto begin = std::find_if_not(record.begin(), record.end(), IsBlank);
  while (begin != record.end()) {
    // GloVe has "[" as a word.
    const bool lone = begin == record.begin() && record.size() > 1 && IsBlank(record[1]) &&
                      record.find(']') == std::string_view::npos;
    const size_t list_end = lone ? 0 : lists.From(begin - record.begin());
    if (list_end == std::string_view::npos) return false;
    const auto end = std::find_if(record.begin() + list_end, record.end(), IsBlank);
    fields.push_back(Trim({begin, end}));
    begin = std::find_if_not(end, record.end(), IsBlank);
  }
  return true;
}

size_t FindClosingQuote(std::string_view record, size_t opening) {
  size_t quote = record.find('"', opening + 1);
  while (quote != std::string_view::npos && record.substr(quote).starts_with("\"\"")) {
    quote = record.find('"', quote + 2);
  }
  return quote;
}

bool SplitAtDelimiter(std::string_view record, char delimiter,
                      std::vector<std::string_view>& fields) {
  ListSkipper lists(record);
  for (size_t begin = 0; begin <= record.size();) {
    size_t search_from = record.find_first_not_of(' ', begin);
    if (search_from != std::string_view::npos && record[search_from] == '"') {
      const size_t closing = FindClosingQuote(record, search_from);
      // Tab-separated files are often written with no quoting at all.
      if (closing == std::string_view::npos && delimiter != '\t') return false;
      if (closing != std::string_view::npos) search_from = closing;
    } else if (search_from != std::string_view::npos) {
      search_from = lists.From(search_from);
      if (search_from == std::string_view::npos) return false;
    }
    const size_t end = std::min(record.find(delimiter, search_from), record.size());
    std::string_view field = Trim(record.substr(begin, end - begin));
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"') {
      field = Trim(field.substr(1, field.size() - 2));
    }
    fields.push_back(field);
    begin = end + 1;
  }
  return true;
}

}  // namespace

bool SplitFields(std::string_view record, char delimiter, std::vector<std::string_view>& fields) {
  fields.clear();
  const bool complete = delimiter == kWhitespace ? SplitAtWhitespace(record, fields)
                                                 : SplitAtDelimiter(record, delimiter, fields);
  if (!complete) return false;
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return true;
}

std::optional<double> ParseNumber(std::string_view field, bool allow_decimal_comma) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  double value = 0;
  const char* const end = field.data() + field.size();
  const auto [stop, error] = std::from_chars(field.data(), end, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (stop == end) {
    // Beyond float64's range, Abseil gives zero or infinity.
    if (error != std::errc() && !absl::SimpleAtod(std::string(field), &value)) return std::nullopt;
    return value;
  }
  if (!allow_decimal_comma || *stop != ',' || stop + 1 == end || !absl::ascii_isdigit(stop[1])) {
    return std::nullopt;
  }
  std::string with_point(field);
  with_point[stop - field.data()] = '.';
  return ParseNumber(with_point, false);
}

bool OpensComment(std::string_view field) {
  const bool is_error = field == "#N/A" || (field.size() > 2 && absl::ascii_isupper(field[1]) &&
                                            field.find(' ') == std::string_view::npos &&
                                            (field.ends_with('!') || field.ends_with('?')));
  return field.starts_with('#') && !is_error;
}

absl::StatusOr<bool> TextRecords::Next() {
  do {
    CREG_ASSIGN_OR_RETURN(const bool has_line, lines_.Next(text_));
    if (!has_line) return false;
    line_ = lines_.number();
    while (!SplitFields(text_, delimiter_, fields_)) {
      std::string rest;
      CREG_ASSIGN_OR_RETURN(const bool continues, lines_.Next(rest));
      if (!continues || lines_.number() - line_ >= kMaxLinesInRecord ||
          text_.size() > kMaxLineBytes) {
        return BadInput(lines_.path(), "line ", line_,
                        " opens a quote or bracket that is not closed");
      }
      absl::StrAppend(&text_, "\n", rest);
    }
  } while (fields_.empty());
  return true;
}

}  // namespace creg::experiments
