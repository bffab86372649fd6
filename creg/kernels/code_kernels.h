#ifndef CREG_KERNELS_CODE_KERNELS_H_
#define CREG_KERNELS_CODE_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "creg/kernels/row_kernels.h"

namespace creg {

// Estimates of distances from codes. Each is
//
//   query.bias + row.bias + query.scale * row.scale * (query.offset - the integer dot product).
//
// The products are summed as integers, so CPUs differ only in the last roundings.

struct CodeFactors {
  float scale;
  float bias;
};

// How the bytes of a row hold its components. A byte holds one component of each *plane*, the first
// plane in its lowest bits.
enum class Packing {
  // The query has int16 levels of up to 14 bits and a sign.
  kSignedBytes = 0,
  kNibbles = 1,
  // The query has int8 levels, so that one instruction multiplies twice as many.
  kSevenBits = 2,
  kFourBits = 3,
  kTwoBits = 4,
};

constexpr size_t PlanesOf(Packing packing) {
  if (packing == Packing::kTwoBits) return 4;
  return packing == Packing::kNibbles || packing == Packing::kFourBits ? 2 : 1;
}

// Where a query keeps the level for this byte and plane: by cache line, then by plane.
constexpr size_t LevelPosition(Packing packing, size_t byte, size_t plane) {
  const size_t line = byte / kCacheLineBytes;
  return (line * PlanesOf(packing) + plane) * kCacheLineBytes + byte % kCacheLineBytes;
}

struct CodedQuery {
  const void* levels;  // They are aligned, and 0 wherever a row has no component.
  CodeFactors factors;
  float offset;
  // The query lies where the codes can tell little, so it had better be scored on the vectors.
  bool foreign = false;
};

struct CodeTable {
  const std::byte* rows;
  size_t lines;                // Cache lines to a row.
  const CodeFactors* factors;  // If this is null, each row ends with its own.
};

// The batch's bound is not used.
using CodeKernel = void (*)(const CodedQuery& query, const CodeTable& table, const Batch& batch,
                            float* out);

// There is one for each Packing.
using CodeKernels = std::array<CodeKernel, 5>;

// The kernels of ActiveSimdLevel(). With AVX-512 and NEON, they use the dot-product instruction
// where the CPU has it, unless a test forbids that.
const CodeKernels& ActiveCodeKernels(bool allow_dot_instruction = true);

}  // namespace creg

#endif  // CREG_KERNELS_CODE_KERNELS_H_
