#include "experiments/data/formats/text_columns.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/column_choice.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/number_list.h"
#include "experiments/data/formats/text_fields.h"

namespace creg::experiments {
namespace {

using Columns = std::vector<size_t>;

// From so many rows on, a pattern in a column is no longer chance.
constexpr size_t kRowsBesideFractions = 3;
constexpr size_t kRowsOfWholeNumbers = 8;
constexpr size_t kRowsAmongWholeNumbers = 20;

std::string Named(const TextTable& table, size_t column) {
  return DescribeColumns({&column, 1}, table.names);
}

std::string HowToChoose(const std::string& example) {
  return absl::StrCat("; choose with --columns ", example, ", or \"columns\" in a config");
}

std::string RangeOf(size_t first, size_t last) { return absl::StrCat(first + 1, "-", last + 1); }

double ValueAt(const SampleRecord& row, size_t column) {
  return ParseNumber(row[column], true).value_or(NAN);
}

// "f" for "f12", and the name itself if it does not end in a number.
std::string Stem(const std::string& name) {
  return name.substr(0, name.find_first_of("0123456789"));
}

// "x" beside "y", or "f0" beside "f1".
bool AreSiblingNames(const std::string& a, const std::string& b) {
  return Stem(a) == Stem(b) || (a.size() == 1 && b.size() == 1);
}

// Counts words against numbers with fractions, whatever stands between them.
struct Tokens {
  size_t fractions = 0;
  size_t words = 0;

  void Add(const std::string& text) {
    for (const absl::string_view part :
         absl::StrSplit(text, absl::ByAnyChar(" \t\n,;|:=()[]{}<>\"'"), absl::SkipEmpty())) {
      const std::string token(part);
      const bool number = IsNumber(token);
      fractions += number && HasPoint(token);
      words += !number;
    }
  }
  bool MostlyNumbers() const { return fractions >= 2 && fractions >= words; }
};

absl::Status CheckLabelsHoldNoVector(const MatrixSource& source, const TextTable& table,
                                     const Columns& labels) {
  const auto holds_numbers = [&](const Columns& columns) {
    return Mostly(table.rows, [&](const SampleRecord& row) {
      Tokens tokens;
      for (const size_t column : columns) tokens.Add(IsNumber(row[column]) ? "" : row[column]);
      return tokens.MostlyNumbers();
    });
  };
  for (const size_t column : labels) {
    const std::string& field = table.rows[0][column];
    const bool named_vector = !table.names.empty() && IsVectorName(table.names[column]);
    if (holds_numbers({column}) || named_vector) {
      return BadInput(source.path, Named(table, column), " seems to hold the vector, but ",
                      Quoted(field), " is not a list of numbers; write it as [0.1, 0.2], or",
                      HowToChoose("FIRST-LAST").substr(1));
    }
  }
  if (!holds_numbers(labels)) return absl::OkStatus();
  return BadInput(source.path, "the text in ", DescribeColumns(labels, table.names),
                  " holds numbers, as in ", Quoted(table.rows[0][labels.back()]),
                  ", and would be dropped; write one plain number in each column");
}

// Why the column at an edge of `columns` may not belong to the vector. Empty if nothing suggests
// it.
std::string ReasonToDoubt(const TextTable& table, const Columns& columns, size_t edge) {
  std::set<double> distinct;
  bool counts = true;
  double largest_other = 0;
  size_t other_fractions = 0;
  for (size_t i = 0; i < table.rows.size(); ++i) {
    const double value = ValueAt(table.rows[i], edge);
    if (!(value == std::trunc(value))) return "";
    distinct.insert(value);
    counts = counts && value == ValueAt(table.rows[0], edge) + i;
    for (const size_t column : columns) {
      const double other = column == edge ? 0 : ValueAt(table.rows[i], column);
      largest_other = std::max(largest_other, std::abs(other));
      other_fractions += std::abs(other - std::trunc(other)) > 0;
    }
  }
  const size_t rows = table.rows.size();
  const bool among_fractions = 2 * other_fractions > rows * (columns.size() - 1);
  if (counts && rows >= (among_fractions ? kRowsBesideFractions : kRowsAmongWholeNumbers)) {
    return "counts the rows";
  }
  if (rows < kRowsOfWholeNumbers || columns.size() < 3 || distinct.size() == 1) return "";
  if (among_fractions) return "holds only whole numbers, unlike the others";
  const bool far_larger = distinct.size() == rows && *distinct.rbegin() > 10 * largest_other;
  return far_larger ? "has a different number in each row, and far larger ones than the others"
                    : "";
}

absl::Status CheckForIds(const MatrixSource& source, const TextTable& table,
                         const Columns& columns) {
  if (columns.size() < 2) return absl::OkStatus();
  for (const bool front : {true, false}) {
    const size_t edge = front ? columns.front() : columns.back();
    const size_t inner = front ? edge + 1 : edge - 1;
    if (!table.names.empty() && AreSiblingNames(table.names[edge], table.names[inner])) continue;
    const std::string reason = ReasonToDoubt(table, columns, edge);
    if (reason.empty()) continue;
    const std::string rest = front ? RangeOf(inner, columns.back()) : RangeOf(columns[0], inner);
    return BadInput(source.path, Named(table, edge), " ", reason,
                    ", and could be ids or part of the vectors", HowToChoose(rest + " or all"));
  }
  return absl::OkStatus();
}

// "score, x0, x1, x2, x3": the numbered names are a vector, and the others may not be part of it.
absl::Status CheckForOddNames(const MatrixSource& source, const TextTable& table,
                              const Columns& columns) {
  if (table.names.empty()) return absl::OkStatus();
  const std::string stem = Stem(table.names[columns[columns.size() / 2]]);
  Columns numbered;
  Columns odd;
  for (const size_t column : columns) {
    const std::string& name = table.names[column];
    (Stem(name) == stem && name != stem ? numbered : odd).push_back(column);
  }
  const auto is_numbered = [&](size_t column) {
    return Stem(table.names[column]) != table.names[column];
  };
  if (numbered.size() < 3 || odd.size() >= numbered.size() ||
      std::ranges::all_of(odd, is_numbered)) {
    return absl::OkStatus();
  }
  return BadInput(source.path, "the numbers in ", DescribeColumns(odd, table.names),
                  " are named unlike ", DescribeColumns(numbered, table.names),
                  ", and may not be part of the vectors",
                  HowToChoose(RangeOf(numbered.front(), numbered.back()) + " or all"));
}

absl::StatusOr<Columns> NumbersBetweenLabels(const MatrixSource& source, const TextTable& table) {
  const auto is_label = [&](size_t column) {
    return IsTextColumn(table.rows, column) ||
           (!table.names.empty() && IsLabelName(table.names[column]));
  };
  size_t first = 0;
  size_t end = table.width;
  Columns labels;
  while (first < end && is_label(first)) labels.push_back(first++);
  while (end > first && is_label(end - 1)) --end;
  for (size_t column = end; column < table.width; ++column) labels.push_back(column);
  CREG_RETURN_IF_ERROR(CheckLabelsHoldNoVector(source, table, labels));
  if (first == end) return BadInput(source.path, "has no column of numbers");
  CREG_RETURN_IF_ERROR(CheckLabelEdges(source, table, first, end - 1));

  const std::vector<std::string>& names = table.names;
  if (table.delimiter != kWhitespace && end < names.size() && !IsLabelName(names[end]) &&
      AreSiblingNames(names[end - 1], names[end]) &&
      (end == table.width || std::ranges::any_of(names[end], absl::ascii_isdigit))) {
    return BadInput(source.path, "column ", end + 1, ", ", Quoted(names[end]),
                    ", is named like part of the vectors but holds no numbers");
  }
  Columns columns(end - first);
  std::iota(columns.begin(), columns.end(), first);
  if (source.role != MatrixSource::Role::kTruth && source.columns != kAllColumns) {
    CREG_RETURN_IF_ERROR(CheckForOddNames(source, table, columns));
    CREG_RETURN_IF_ERROR(CheckForIds(source, table, columns));
  }
  return columns;
}

absl::StatusOr<Columns> OneListColumn(const MatrixSource& source, const TextTable& table,
                                      Columns lists) {
  const auto length = [&](size_t row, size_t column) {
    return LengthOfNumberList(table.rows[row][column]);
  };
  const auto varies = [&](size_t column) {
    return !Mostly(table.rows, [&](const SampleRecord& row) {
      return LengthOfNumberList(row[column]) == length(table.rows.size() / 2, column);
    });
  };
  // A column of token ids, say, is no matrix.
  if (!std::ranges::all_of(lists, varies)) std::erase_if(lists, varies);
  if (lists.size() > 1) {
    return BadInput(source.path, DescribeColumns(lists, table.names),
                    " each hold a list of numbers", HowToChoose(absl::StrCat(lists.back() + 1)));
  }
  Columns numbers;
  Columns labels;
  for (size_t column = 0; column < table.width; ++column) {
    if (column == lists[0]) continue;
    const bool named_label = !table.names.empty() && IsLabelName(table.names[column]);
    (named_label || IsTextColumn(table.rows, column) ? labels : numbers).push_back(column);
  }
  if (!table.names.empty() && IsVectorName(table.names[lists[0]])) return lists;
  // With no brackets or quotes, "1 234.5" beside a number could be one number too.
  const std::string& list = table.rows[0][lists[0]];
  const bool set_off = IsBracketed(list) || list.find(table.delimiter) != std::string::npos;
  if (numbers.size() + (set_off ? 0 : 1) >= std::max<size_t>(2, length(0, lists[0]))) {
    return BadInput(source.path, "the vector could be the list in ", Named(table, lists[0]),
                    " or the numbers in ", DescribeColumns(numbers, table.names),
                    HowToChoose(absl::StrCat(lists[0] + 1)));
  }
  CREG_RETURN_IF_ERROR(CheckLabelsHoldNoVector(source, table, labels));
  return lists;
}

}  // namespace

std::vector<size_t> ListColumns(const TextTable& table) {
  Columns lists;
  for (size_t column = 0; column < table.width; ++column) {
    const auto is_list = [&](const SampleRecord& row) {
      return LengthOfNumberList(row[column]) > 0;
    };
    if (Mostly(table.rows, is_list)) lists.push_back(column);
  }
  return lists;
}

absl::Status CheckLabelEdges(const MatrixSource& source, const TextTable& table, size_t first,
                             size_t last) {
  constexpr char kSeparators[] = " \t,;|:=[](){}";
  for (const bool before : {true, false}) {
    if (before ? first == 0 : last + 1 == table.width) continue;
    const size_t label = before ? first - 1 : last + 1;
    const auto swallows_number = [&](const SampleRecord& row) {
      const std::string& text = row[label];
      const size_t cut = before ? text.find_last_of(kSeparators) : text.find_first_of(kSeparators);
      if (cut == std::string::npos || IsNumber(text)) return false;
      const std::string token = before ? text.substr(cut + 1) : text.substr(0, cut);
      if (!IsNumber(token)) return false;
      // A time of day, such as 12:30:45.5, is a label.
      if (text[cut] == ':' && cut > 0 && absl::ascii_isdigit(text[cut - 1]) &&
          token.find_first_not_of("0123456789") >= 2 && token.size() >= 2 &&
          std::ranges::count(text, ':') + std::ranges::count(text, '-') + !HasPoint(token) >= 2) {
        return false;
      }
      // So is "Apollo 11" beside fractions.
      const bool plain_space = text[cut] == ' ' && cut > 0 && absl::ascii_isalnum(text[cut - 1]);
      return !plain_space || HasPoint(token) || !HasPoint(row[before ? first : last]);
    };
    if (!Mostly(table.rows, swallows_number)) continue;
    return BadInput(source.path, "line ", table.rows[0].line, ", ", Named(table, label), " holds ",
                    Quoted(table.rows[0][label]),
                    ", whose number could be part of the label or of the vector; use one separator "
                    "throughout, or if it is part of the label,",
                    HowToChoose(RangeOf(first, last)).substr(1));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<size_t>> VectorColumns(const MatrixSource& source,
                                                  const TextTable& table) {
  if (!source.columns.empty() && source.columns != kAllColumns) {
    return ChosenColumns(source, table.width, table.names);
  }
  for (size_t column = 0; column < table.width; ++column) {
    if (!Mostly(table.rows, [&](const SampleRecord& row) { return IsShortenedList(row[column]); }))
      continue;
    return BadInput(source.path, Named(table, column),
                    " holds lists that were shortened with \"...\", so most of their numbers are "
                    "lost; save the vectors again, as lists or as .npy");
  }
  const Columns lists = ListColumns(table);
  return lists.empty() ? NumbersBetweenLabels(source, table) : OneListColumn(source, table, lists);
}

}  // namespace creg::experiments
