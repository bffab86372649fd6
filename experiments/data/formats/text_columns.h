#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_COLUMNS_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_COLUMNS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/formats/matrix.h"
#include "experiments/data/formats/text_sample.h"

// Which columns of a text file are the vector. A wrong guess would give wrong neighbours without a
// sign, so whatever can be read in two ways is refused.

namespace creg::experiments {

struct TextTable {
  SampleRecords rows;              // Without titles and header.
  std::vector<std::string> names;  // Empty, or at least one for each column.
  size_t width = 0;
  char delimiter = ',';
};

// The columns that hold a list of numbers in most rows.
std::vector<size_t> ListColumns(const TextTable& table);

// Whether a label beside the columns `first` to `last` ends, or begins, with one of their numbers.
// That happens where it is set off by another separator than they are.
absl::Status CheckLabelEdges(const MatrixSource& source, const TextTable& table, size_t first,
                             size_t last);

// The source's own choice; or else the one list column; or else the numbers between the labels.
absl::StatusOr<std::vector<size_t>> VectorColumns(const MatrixSource& source,
                                                  const TextTable& table);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_COLUMNS_H_
