#ifndef EXPERIMENTS_DATA_FORMATS_MATRIX_VIEW_H_
#define EXPERIMENTS_DATA_FORMATS_MATRIX_VIEW_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// A part of another matrix, or the same under another name.
struct MatrixView {
  std::vector<bool> rows = {};       // Whether each is kept. Empty: all are.
  std::vector<size_t> columns = {};  // Empty: all.
  std::string remark = {};           // Added to that of the other matrix.
  // A temporary file is called by the name that the user knows.
  std::string temporary_path = {};
  std::string shown_path = {};

  std::string Renamed(const std::string& text) const;
  absl::Status Renamed(const absl::Status& status) const;
};

std::unique_ptr<MatrixReader> MakeView(std::unique_ptr<MatrixReader> whole, MatrixView view);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_MATRIX_VIEW_H_
