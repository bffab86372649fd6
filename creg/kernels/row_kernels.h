#ifndef CREG_KERNELS_ROW_KERNELS_H_
#define CREG_KERNELS_ROW_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

namespace creg {

inline constexpr float kUnbounded = std::numeric_limits<float>::infinity();
inline constexpr size_t kCacheLineBytes = 64;
inline constexpr size_t kFloatsPerLine = kCacheLineBytes / sizeof(float);

// The fewest components that are summed between two chances to abandon a row.
inline constexpr size_t kComponentsPerBlock = 128;

// How a row holds its components. Index files of format 2 store the first four values.
enum class Encoding {
  kFloat = 0,
  // The upper 16 bits of every float32, rounded, and then the signed 16 bits that each lacks.
  kHalves = 1,
  kUint8 = 2,
  kInt8 = 3,
  kFloat16 = 4,
  kBits = 5,
};

// Rows that are padded and aligned to what their kernel reads in one step. So is a query.
struct Table {
  const std::byte* data;
  size_t stride;  // In bytes.
  size_t width;   // In components, the padding included.
};

// Rows are scored together, so that their cache misses overlap.
struct Batch {
  std::span<const uint32_t> rows;
  // A distance above this may come out too low, but not below it.
  float bound = kUnbounded;
  std::span<const uint32_t> upcoming = {};  // The next batch, which is fetched meanwhile.
  bool fetched = false;                     // `rows` were the last batch's `upcoming`.
};

template <typename Component>
using RowKernel = void (*)(const Component* query, const Table& table, const Batch& batch,
                           float* out);

// A pair gets the same bits in either order and in any batch.
template <typename Component>
struct DistanceKernels {
  RowKernel<Component> squared_l2;
  RowKernel<Component> negated_dot;
};

// The caller keeps the sums of an integer query within 31 bits for 1,024 components.
struct RowKernels {
  std::array<DistanceKernels<float>, 5> exact;  // There is a pair for each Encoding but bits.
  DistanceKernels<float> upper_halves;
  DistanceKernels<int16_t> uint8;
  DistanceKernels<int16_t> int8;
  RowKernel<uint64_t> hamming;
};

// The kernels of ActiveSimdLevel().
const RowKernels& ActiveRowKernels();

}  // namespace creg

#endif  // CREG_KERNELS_ROW_KERNELS_H_
