#ifndef CREG_BASE_FLOAT16_H_
#define CREG_BASE_FLOAT16_H_

#include <bit>
#include <cmath>
#include <cstdint>

#include "creg/base/arithmetic.h"

namespace creg {

// Conversions between float and the bits of an IEEE 754 half-precision number.

inline constexpr float kMaxFloat16 = 65504;

inline float FromFloat16(uint16_t half) {
  const uint32_t size = half & 0x7fffu;
  const uint32_t rebias = size >= 0x7c00u ? 224u : 112u;  // The former keeps infinity and NaN.
  const auto subnormal = std::bit_cast<uint32_t>(static_cast<float>(size) * 0x1p-24f);
  const uint32_t bits = size < 0x400u ? subnormal : (size << 13) + (rebias << 23);
  return std::bit_cast<float>(bits | (half & 0x8000u) << 16);
}

// Rounds to the nearest, and a tie to even. The value is at most kMaxFloat16 in size.
inline uint16_t ToFloat16(float value) {
  const float size = std::abs(value);
  const uint32_t rebiased = std::bit_cast<uint32_t>(size) - (112u << 23);
  const uint32_t normal = (rebiased + 0xfffu + (rebiased >> 13 & 1)) >> 13;
  const auto subnormal = static_cast<uint32_t>(NearestInteger(size * 0x1p24f));
  return (size < 0x1p-14f ? subnormal : normal) | (std::bit_cast<uint32_t>(value) >> 16 & 0x8000u);
}

}  // namespace creg

#endif  // CREG_BASE_FLOAT16_H_
