#ifndef CREG_VECTOR_STORE_QUERY_H_
#define CREG_VECTOR_STORE_QUERY_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "creg/kernels/row_kernels.h"

namespace creg {

// Under the inner product, a graph may be built on vectors that have one more component, which
// raises them onto a sphere about the origin. A query has 0 there, and so its nearest by L2 are
// those of the largest product. A vector that is too long for the sphere stays where it is.
class Lift {
 public:
  Lift() = default;
  Lift(double length, double sphere_radius) {
    const double lacking = (sphere_radius - length) * (sphere_radius + length);
    value_ = static_cast<float>(lacking > 0 ? std::sqrt(lacking) : lacking);
  }

  float height() const { return std::max(value_, 0.0f); }
  // The squared length of the lifted vector, less that of the sphere's radius.
  float excess() const { return std::max(-value_, 0.0f); }

 private:
  float value_;  // Only one of the two is not zero, so the sign tells which this is.
};

// A vector in the form in which stored rows are compared with it: transformed, aligned, and padded
// with zeros. It points into a QueryBuffer, or at a stored row.
struct Query {
  Query(const float* values) : values(values) {}  // NOLINT(google-explicit-constructor)

  const float* values;
  const int16_t* integers = nullptr;  // The same values, if both they and the rows are bytes.
  const uint64_t* bits = nullptr;     // Takes the place of `values` if the rows are bits.
  float length = kUnbounded;          // An upper bound on its Euclidean length.
  // If this is set, the query is scored by the squared L2 distance between lifted vectors.
  std::optional<Lift> lift = std::nullopt;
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
  AlignedBuffer<int8_t> bytes;
  AlignedBuffer<uint64_t> bits;
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_QUERY_H_
