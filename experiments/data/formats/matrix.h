#ifndef EXPERIMENTS_DATA_FORMATS_MATRIX_H_
#define EXPERIMENTS_DATA_FORMATS_MATRIX_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "experiments/data/formats/element_type.h"

namespace creg::experiments {

inline constexpr size_t kMaxColumns = 65536;
inline constexpr size_t kMaxRows = 2147483647;
inline constexpr double kMaxMagnitude = 1e15;

// A random choice of rows to serve as queries.
struct HoldOut {
  size_t count = 0;
  uint64_t seed = 0;
};

struct MatrixSource {
  enum class Role { kBase, kQueries, kTruth, kLearn };

  std::string path;
  // The name inside a file of several matrices. Empty: the usual one for the role.
  std::string key = {};
  Role role = Role::kBase;
  std::string columns = {};  // See ChosenColumns(). Empty: those that evidently are the vector.
  std::string format = {};   // A usual extension, for a file whose name does not tell.
  HoldOut hold_out = {};     // Queries are then those rows, and the base is all the others.
  bool bits = false;  // The rows are bits, whatever metric the file declares: see OpenMatrix().
};

// What a file of several matrices may call that of a role.
std::vector<std::string> UsualNames(MatrixSource::Role role);

struct MatrixInfo {
  std::string name;  // For messages: the path, and the key if there is one.
  size_t rows = 0;
  size_t columns = 0;
  ElementType element_type = kFloat32;
  std::optional<Metric> metric = std::nullopt;
  std::string remark = {};  // What was taken from the file, wherever there was a choice.
};

// Refuses a matrix that is empty or past the limits above.
absl::Status CheckShape(const MatrixInfo& info);

// How many rows to handle at a time when streaming.
size_t RowsPerBlock(size_t columns);

// The rows of a file, first to last. Memory does not grow with the file.
class MatrixReader {
 public:
  virtual ~MatrixReader() = default;

  const std::string& name() const { return info_.name; }
  size_t rows() const { return info_.rows; }
  size_t columns() const { return info_.columns; }
  ElementType element_type() const { return info_.element_type; }
  // What the file declares.
  std::optional<Metric> metric() const { return info_.metric; }
  const std::string& remark() const { return info_.remark; }
  // A line for the user with the remark, or nothing without one.
  std::string Report() const;

  // Each reads the next `rows` rows. Messages count rows from 0.

  // Refuses NaN, infinity and magnitudes above kMaxMagnitude.
  absl::Status ReadFloats(size_t rows, float* out);
  absl::Status ReadDoubles(size_t rows, double* out);
  // Refuses fractions too.
  absl::Status ReadIntegers(size_t rows, int64_t* out);
  // Refuses no value.
  absl::Status ReadUnchecked(size_t rows, double* out);

 protected:
  explicit MatrixReader(MatrixInfo info) : info_(std::move(info)) {}

  // Called with consecutive ranges, all within the matrix.
  virtual absl::Status ReadRows(size_t first, size_t count, double* out) = 0;

  // Where a row is, in the words that help to find it.
  virtual std::string DescribeRow(size_t row) const;

 private:
  template <typename T>
  absl::Status ReadChecked(size_t rows, T* out);

  MatrixInfo info_;
  size_t next_row_ = 0;
  std::vector<double> block_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_MATRIX_H_
