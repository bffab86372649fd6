#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_LAYOUT_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_LAYOUT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// Where the numbers of a text file are.
struct TextLayout {
  char delimiter = ',';
  size_t first_line = 1;  // Titles and headers come before it.
  size_t width = 0;
  std::vector<size_t> columns = {};       // Those that make the vector, from 0.
  std::vector<size_t> list_lengths = {};  // For each of them; 0 where it holds one number.
  size_t dimension = 0;
  std::optional<size_t> declared_rows = std::nullopt;  // word2vec's first line.
  std::string remark = {};
};

// Judges by the first lines, and refuses those that can be read in two ways.
absl::StatusOr<TextLayout> DetectTextLayout(const InputFile& file, const MatrixSource& source);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_LAYOUT_H_
