#ifndef EXPERIMENTS_DATA_FORMATS_ROW_ENCODER_H_
#define EXPERIMENTS_DATA_FORMATS_ROW_ENCODER_H_

#include <cstddef>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "experiments/data/formats/element_type.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// Turns the rows of a matrix into the bytes of a format. For HDF5 those of a dataset.
class RowEncoder {
 public:
  // The format must not be .deg.
  RowEncoder(const FileFormat& format, const MatrixReader& source);

  // The format's own type; or, where it has a choice, one that holds the source's numbers.
  ElementType type() const { return type_; }

  std::string Header() const;

  // Appends the next rows. Only a float is rounded, and only to a float; any other value that
  // the type cannot hold is refused.
  absl::Status Encode(std::span<const double> values, std::string& out);

 private:
  // Returns the first value that does not fit, if any.
  const double* AppendBinary(std::span<const double> row, std::string& out) const;
  void AppendText(std::span<const double> row, std::string& out) const;

  FileFormat format_;
  const MatrixReader& source_;
  ElementType type_;
  size_t next_row_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_ROW_ENCODER_H_
