#ifndef BASELINES_VECTOR_FILE_H_
#define BASELINES_VECTOR_FILE_H_

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <utility>

#include "creg/base/file.h"
#include "creg/vector_store/space.h"

namespace creg::baselines {

// The first rows of an .fbin file, streamed so that a worker holds the vectors only once.
class VectorFile {
 public:
  static absl::StatusOr<VectorFile> Open(const std::string& path, size_t count);

  absl::Status Read(size_t first, size_t count, float* out) const;

  // Stops at the first error.
  absl::Status ForEach(
      const std::function<absl::Status(size_t row, std::span<const float> vector)>& visit) const;

  // All rows, in crEG's storage.
  absl::StatusOr<Space> ToSpace(Metric metric) const;

  size_t size() const { return size_; }
  size_t dimension() const { return dimension_; }
  // Time spent waiting for the file, which is not charged to a build.
  double read_seconds() const { return read_seconds_; }

 private:
  VectorFile(InputFile file, size_t size, size_t dimension)
      : file_(std::move(file)), size_(size), dimension_(dimension) {}

  InputFile file_;
  size_t size_;
  size_t dimension_;
  mutable double read_seconds_ = 0;
};

}  // namespace creg::baselines

#endif  // BASELINES_VECTOR_FILE_H_
