#include "experiments/data/formats/column_choice.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxNamesListed = 6;

std::string ListNames(std::span<const size_t> positions, std::span<const std::string> names) {
  std::vector<std::string> shown;
  for (const size_t position : positions) {
    if (position < names.size()) shown.push_back(Quoted(names[position]));
  }
  if (shown.empty()) return "";
  if (shown.size() > kMaxNamesListed) shown = {shown.front(), "...", shown.back()};
  return absl::StrCat(" (", absl::StrJoin(shown, ", "), ")");
}

}  // namespace

absl::StatusOr<std::vector<size_t>> ChosenColumns(const MatrixSource& source, size_t width,
                                                  std::span<const std::string> names) {
  std::vector<size_t> all(width);
  std::iota(all.begin(), all.end(), 0);
  if (source.columns == kAllColumns) return all;
  std::vector<size_t> chosen;
  std::vector<bool> taken(width);
  for (const absl::string_view word : absl::StrSplit(source.columns, ',')) {
    const std::string item(absl::StripAsciiWhitespace(word));
    const std::vector<std::string> ends = absl::StrSplit(item, absl::MaxSplits('-', 1));
    size_t first = 0;
    size_t last = width;
    // A number is a position even where a header numbers its columns from 0.
    if (!absl::SimpleAtoi(ends[0], &first) ||
        !(ends.back().empty() || absl::SimpleAtoi(ends.back(), &last))) {
      const size_t position = std::ranges::find(names, item) - names.begin();
      first = last = position < names.size() ? position + 1 : 0;
    }
    if (first < 1 || first > last || last > width) {
      return BadInput(source.path, "has no column ", Quoted(item), "; it has ",
                      DescribeColumns(all, names));
    }
    for (size_t position = first - 1; position < last; ++position) {
      if (taken[position])
        return BadInput(source.path, "column ", position + 1, " is chosen twice");
      taken[position] = true;
      chosen.push_back(position);
    }
  }
  return chosen;
}

std::string DescribeColumns(std::span<const size_t> positions, std::span<const std::string> names) {
  std::vector<std::string> ranges;
  for (size_t begin = 0, end = 0; begin < positions.size(); begin = end) {
    end = begin + 1;
    while (end < positions.size() && positions[end] == positions[end - 1] + 1) ++end;
    ranges.push_back(absl::StrCat(positions[begin] + 1));
    if (end > begin + 1) absl::StrAppend(&ranges.back(), "-", positions[end - 1] + 1);
  }
  return absl::StrCat(positions.size() == 1 ? "column " : "columns ", absl::StrJoin(ranges, ", "),
                      ListNames(positions, names));
}

std::string DescribeChoice(std::span<const size_t> positions, size_t width,
                           std::span<const std::string> names) {
  std::vector<bool> taken(width);
  for (const size_t position : positions) taken[position] = true;
  std::vector<size_t> rest;
  for (size_t position = 0; position < width; ++position) {
    if (!taken[position]) rest.push_back(position);
  }
  return absl::StrCat("took ", DescribeColumns(positions, names), " of ", width,
                      rest.empty() ? "" : "; left out " + DescribeColumns(rest, names));
}

}  // namespace creg::experiments
