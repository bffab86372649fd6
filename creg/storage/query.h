#ifndef CREG_STORAGE_QUERY_H_
#define CREG_STORAGE_QUERY_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "creg/kernels/row_kernels.h"

namespace creg {

// A vector in the form in which stored rows are compared with it: aligned, padded with zeros, its
// dimensions in their order. It points into a QueryBuffer, or at a row of plain floats.
struct Query {
  Query(const float* values) : values(values) {}  // NOLINT(google-explicit-constructor)

  const float* values;
  const int16_t* integers = nullptr;  // The same values, if they and the rows are bytes.
  float norm = kUnbounded;            // Or more.
};

// Aligned room for a query of any encoding. Reused, it allocates once.
template <typename T>
class AlignedBuffer {
 public:
  // What follows the first `dimension` values is zero.
  T* For(size_t dimension) {
    const size_t width = (dimension / kComponentsPerBlock + 1) * kComponentsPerBlock;
    lines_.resize(width * sizeof(T) / kCacheLineBytes);
    T* const values = reinterpret_cast<T*>(lines_.data());
    if (dimension != dimension_) std::fill(values + dimension, values + width, T{0});
    dimension_ = dimension;
    return values;
  }

 private:
  struct alignas(kCacheLineBytes) Line {
    T values[kCacheLineBytes / sizeof(T)];
  };
  std::vector<Line> lines_;
  size_t dimension_ = 0;
};

struct QueryBuffer {
  AlignedBuffer<float> values;
  AlignedBuffer<int16_t> integers;
};

}  // namespace creg

#endif  // CREG_STORAGE_QUERY_H_
