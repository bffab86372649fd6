#ifndef EXPERIMENTS_DATA_TRUTH_MAPPED_VECTORS_H_
#define EXPERIMENTS_DATA_TRUTH_MAPPED_VECTORS_H_

#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace creg::experiments {

// Packed rows that something else owns.
struct VectorView {
  const float* values = nullptr;
  size_t count = 0;
  size_t dimension = 0;

  const float* operator[](size_t row) const { return values + row * dimension; }
};

// The first rows of an .fbin file, mapped into memory.
class MappedVectors {
 public:
  static absl::StatusOr<MappedVectors> Open(const std::string& path, size_t count,
                                            size_t dimension);

  const VectorView& view() const { return view_; }

 private:
  MappedVectors(std::shared_ptr<void> mapping, VectorView view)
      : mapping_(std::move(mapping)), view_(view) {}

  std::shared_ptr<void> mapping_;
  VectorView view_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_MAPPED_VECTORS_H_
