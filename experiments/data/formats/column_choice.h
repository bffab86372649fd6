#ifndef EXPERIMENTS_DATA_FORMATS_COLUMN_CHOICE_H_
#define EXPERIMENTS_DATA_FORMATS_COLUMN_CHOICE_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// As a choice: every column of numbers, even one that looks like ids.
inline constexpr char kAllColumns[] = "all";

// The positions, from 0, that `source.columns` picks among `width`. It is a list, with commas, of
// names, of numbers from 1, and of ranges such as "2-129" or "2-". `names` may be empty.
absl::StatusOr<std::vector<size_t>> ChosenColumns(const MatrixSource& source, size_t width,
                                                  std::span<const std::string> names);

// For people: `column 5 ("embedding")`, or `columns 1, 3-18`.
std::string DescribeColumns(std::span<const size_t> positions, std::span<const std::string> names);

// `took columns 2-129 of 130; left out columns 1, 130`
std::string DescribeChoice(std::span<const size_t> positions, size_t width,
                           std::span<const std::string> names);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_COLUMN_CHOICE_H_
