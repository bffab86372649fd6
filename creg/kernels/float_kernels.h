#ifndef CREG_KERNELS_FLOAT_KERNELS_H_
#define CREG_KERNELS_FLOAT_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace creg {

inline constexpr size_t kCacheLineBytes = 64;
inline constexpr size_t kFloatsPerLine = kCacheLineBytes / sizeof(float);

// How much of a row is summed between two chances to abandon it.
inline constexpr size_t kFloatsPerBlock = 8 * kFloatsPerLine;

// Rows of `stride` floats: whole, aligned cache lines, padded with zeros. So is a query.
struct FloatRows {
  const float* data;
  size_t stride;
};

// Each kernel scores the chosen rows as one batch, so that their cache misses overlap. A pair gets
// the same bits in either order and in any batch.
struct FloatKernels {
  // A row may be abandoned once its sum exceeds `bound`; it then gets that partial sum.
  void (*squared_l2)(const float* query, FloatRows rows, std::span<const uint32_t> chosen,
                     float bound, float* out);
  void (*negated_dot)(const float* query, FloatRows rows, std::span<const uint32_t> chosen,
                      float* out);
};

// The kernels of ActiveSimdLevel().
const FloatKernels& ActiveFloatKernels();

}  // namespace creg

#endif  // CREG_KERNELS_FLOAT_KERNELS_H_
