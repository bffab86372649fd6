#ifndef CREG_VECTOR_STORE_QUERY_H_
#define CREG_VECTOR_STORE_QUERY_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "creg/kernels/row_kernels.h"

namespace creg {

// A vector in the form in which stored rows are compared with it: transformed, aligned, and padded
// with zeros. It points into a QueryBuffer, or at a stored row.
struct Query {
  Query(const float* values) : values(values) {}  // NOLINT(google-explicit-constructor)

  const float* values;
  const int16_t* integers = nullptr;  // The same values, if both they and the rows are bytes.
  const uint64_t* bits = nullptr;     // Takes the place of `values` if the rows are bits.
  float length = kUnbounded;          // An upper bound on its Euclidean length.
};

// Aligned memory for a query of any encoding. It allocates once if it is reused.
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
  AlignedBuffer<uint64_t> bits;
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_QUERY_H_
