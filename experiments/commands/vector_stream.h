#ifndef EXPERIMENTS_COMMANDS_VECTOR_STREAM_H_
#define EXPERIMENTS_COMMANDS_VECTOR_STREAM_H_

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/options.h"
#include "creg/vectors.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/system/progress_bar.h"

// What the commands need to hand a file of vectors to the library.

namespace creg::experiments {

// The rows of a file, a block at a time. An empty block ends them.
class VectorStream {
 public:
  explicit VectorStream(MatrixReader& reader) : reader_(reader), left_(reader.rows()) {}

  absl::StatusOr<VectorBlock> Next() {
    const size_t rows = std::min(left_, RowsPerBlock(reader_.columns()));
    if (rows == 0) return VectorBlock{};
    left_ -= rows;
    block_.resize(rows * reader_.columns());
    CREG_RETURN_IF_ERROR(reader_.ReadFloats(rows, block_.data()));
    return VectorBlock{Vectors(block_)};
  }

 private:
  MatrixReader& reader_;
  size_t left_;
  std::vector<float> block_;
};

inline absl::Status CheckDimension(const MatrixReader& queries, const std::string& index_path,
                                   const IndexOptions& options) {
  if (queries.columns() == options.dimension) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(queries.name(), " has ", queries.columns(),
                                                 " dimensions, and ", index_path, " has ",
                                                 options.dimension));
}

inline ProgressFunction ProgressOf(ProgressBar& bar, size_t total) {
  return [&bar, total](size_t done) {
    bar.Update(static_cast<double>(done) / total);
    return true;
  };
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_COMMANDS_VECTOR_STREAM_H_
