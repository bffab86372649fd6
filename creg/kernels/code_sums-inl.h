// The dot products of one query with four codes. Compiled once per Highway target.

#if defined(CREG_KERNELS_CODE_SUMS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef CREG_KERNELS_CODE_SUMS_INL_H_
#undef CREG_KERNELS_CODE_SUMS_INL_H_
#else
#define CREG_KERNELS_CODE_SUMS_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "creg/kernels/code_kernels.h"

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Four rows share the loads of the query, and one reduction.
inline constexpr size_t kRowsTogether = 4;
using FourRows = std::array<const std::byte*, kRowsTogether>;
using FourFactors = std::array<const void*, kRowsTogether>;

// The sum of so many lines fits 31 bits in every packing.
inline constexpr size_t kLinesPerSum = 16;

template <Packing kPacking>
using LevelOf = std::conditional_t<kPacking <= Packing::kNibbles, int16_t, int8_t>;

template <Packing kPacking>
inline constexpr int kPlaneBits = 8 / PlanesOf(kPacking);

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128

using Octets = hn::ScalableTag<uint8_t>;
using Shorts = hn::ScalableTag<int16_t>;
using Sums = hn::ScalableTag<int32_t>;
using FourSums = hn::Full128<int32_t>;
using FourFloats = hn::Full128<float>;

// Highway 1.0 has no names for the next four. The first three multiply lanes, and add up two or
// four products in each wider lane. Which products meet differs by CPU, since only their total
// counts.
#if HWY_ARCH_ARM

// A code has at most seven bits, so it reads the same as a signed byte.
HWY_INLINE hn::Vec<Shorts> MultiplyBytePairs(hn::Vec<Octets> code, hn::Vec<Octets> signed_levels) {
  const int8x16_t a = vreinterpretq_s8_u8(code.raw);
  const int8x16_t b = vreinterpretq_s8_u8(signed_levels.raw);
  return hn::Vec<Shorts>(vmlal_high_s8(vmull_s8(vget_low_s8(a), vget_low_s8(b)), a, b));
}

HWY_INLINE hn::Vec<Sums> MultiplyShortPairs(hn::Vec<Shorts> a, hn::Vec<Shorts> b) {
  const int32x4_t low = vmull_s16(vget_low_s16(a.raw), vget_low_s16(b.raw));
  return hn::Vec<Sums>(vmlal_high_s16(low, a.raw, b.raw));
}

// It is assembly because the intrinsic would need a Highway target of its own.
HWY_INLINE hn::Vec<Sums> AddByteQuads(hn::Vec<Sums> sum, hn::Vec<Octets> code,
                                      hn::Vec<Octets> signed_levels) {
#if defined(__ARM_FEATURE_DOTPROD)
  asm("sdot %0.4s, %1.16b, %2.16b" : "+w"(sum.raw) : "w"(code.raw), "w"(signed_levels.raw));
#else
  asm(".arch armv8.2-a+dotprod\n\tsdot %0.4s, %1.16b, %2.16b"
      : "+w"(sum.raw)
      : "w"(code.raw), "w"(signed_levels.raw));
#endif
  return sum;
}

HWY_INLINE hn::Vec<FourFloats> LoadTwoFactors(const void* first, const void* second) {
  const uint8x16_t bytes = vcombine_u8(vld1_u8(static_cast<const uint8_t*>(first)),
                                       vld1_u8(static_cast<const uint8_t*>(second)));
  return hn::Vec<FourFloats>(vreinterpretq_f32_u8(bytes));
}

#else

HWY_INLINE hn::Vec<Shorts> MultiplyBytePairs(hn::Vec<Octets> code, hn::Vec<Octets> signed_levels) {
#if HWY_TARGET == HWY_AVX3
  return {_mm512_maddubs_epi16(code.raw, signed_levels.raw)};
#else
  return {_mm256_maddubs_epi16(code.raw, signed_levels.raw)};
#endif
}

HWY_INLINE hn::Vec<Sums> MultiplyShortPairs(hn::Vec<Shorts> a, hn::Vec<Shorts> b) {
#if HWY_TARGET == HWY_AVX3
  return {_mm512_madd_epi16(a.raw, b.raw)};
#else
  return {_mm256_madd_epi16(a.raw, b.raw)};
#endif
}

// It is assembly because the intrinsic would need a Highway target of its own.
HWY_INLINE hn::Vec<Sums> AddByteQuads(hn::Vec<Sums> sum, hn::Vec<Octets> code,
                                      hn::Vec<Octets> signed_levels) {
  asm("vpdpbusd %2, %1, %0" : "+v"(sum.raw) : "v"(code.raw), "v"(signed_levels.raw));
  return sum;
}

HWY_INLINE hn::Vec<FourFloats> LoadTwoFactors(const void* first, const void* second) {
  const __m128 low = _mm_castsi128_ps(_mm_loadl_epi64(static_cast<const __m128i*>(first)));
  return {_mm_loadh_pi(low, static_cast<const __m64*>(second))};
}

#endif

template <Packing kPacking, bool kDotInstruction>
HWY_INLINE hn::Vec<Sums> AddLine(const int8_t* levels, const std::byte* line, hn::Vec<Sums> sum) {
  const Octets d;
  const hn::RebindToUnsigned<Shorts> shifted;
  const auto mask = hn::Set(d, (1 << kPlaneBits<kPacking>)-1);
  const auto ones = hn::Set(Shorts(), 1);
  // Products of four bits or fewer add up over a whole line within 15 bits.
  auto shorts = hn::Zero(Shorts());
  for (size_t byte = 0; byte < kCacheLineBytes; byte += hn::MaxLanes(d)) {
    const auto code = hn::Load(d, reinterpret_cast<const uint8_t*>(line) + byte);
    for (size_t plane = 0; plane < PlanesOf(kPacking); ++plane) {
      const auto query = hn::Load(
          d, reinterpret_cast<const uint8_t*>(levels) + LevelPosition(kPacking, byte, plane));
      auto part = code;
      if (plane > 0) {
        const int bits = static_cast<int>(plane) * kPlaneBits<kPacking>;
        part = hn::BitCast(d, hn::ShiftRightSame(hn::BitCast(shifted, code), bits));
      }
      if constexpr (PlanesOf(kPacking) > 1) part = hn::And(part, mask);
      if constexpr (kDotInstruction) {
        sum = AddByteQuads(sum, part, query);
      } else if constexpr (kPacking == Packing::kSevenBits) {
        sum = hn::Add(sum, MultiplyShortPairs(MultiplyBytePairs(part, query), ones));
      } else {
        shorts = hn::Add(shorts, MultiplyBytePairs(part, query));
      }
    }
  }
  if constexpr (kDotInstruction || kPacking == Packing::kSevenBits) return sum;
  return hn::Add(sum, MultiplyShortPairs(shorts, ones));
}

template <Packing kPacking, bool>
HWY_INLINE hn::Vec<Sums> AddLine(const int16_t* levels, const std::byte* line, hn::Vec<Sums> sum) {
  using Byte = std::conditional_t<kPacking == Packing::kSignedBytes, int8_t, uint8_t>;
  const Shorts d;
  for (size_t byte = 0; byte < kCacheLineBytes; byte += hn::MaxLanes(d)) {
    auto code = hn::PromoteTo(
        d, hn::Load(hn::Rebind<Byte, Shorts>(), reinterpret_cast<const Byte*>(line) + byte));
    if constexpr (kPacking == Packing::kNibbles) {
      const auto query = hn::Load(d, levels + LevelPosition(kPacking, byte, 1));
      sum = hn::Add(sum, MultiplyShortPairs(hn::ShiftRight<4>(code), query));
      code = hn::And(code, hn::Set(d, 15));
    }
    sum = hn::Add(sum, MultiplyShortPairs(code, hn::Load(d, levels + byte)));
  }
  return sum;
}

template <typename Tag>
HWY_INLINE hn::Vec<FourSums> AddBlocks(Tag, hn::Vec<Tag> sums) {
  if constexpr (hn::MaxLanes(Tag()) == kRowsTogether) {
    return sums;
  } else {
    const hn::Half<Tag> half;
    return AddBlocks(half, hn::Add(hn::LowerHalf(half, sums), hn::UpperHalf(half, sums)));
  }
}

// Lane i of the result is the sum of all lanes of the i-th argument.
HWY_INLINE hn::Vec<FourSums> Totals(hn::Vec<Sums> a, hn::Vec<Sums> b, hn::Vec<Sums> c,
                                    hn::Vec<Sums> d) {
  const Sums tag;
  const hn::Repartition<int64_t, Sums> pairs;
  const auto ab =
      hn::BitCast(pairs, hn::Add(hn::InterleaveLower(tag, a, b), hn::InterleaveUpper(tag, a, b)));
  const auto cd =
      hn::BitCast(pairs, hn::Add(hn::InterleaveLower(tag, c, d), hn::InterleaveUpper(tag, c, d)));
  return AddBlocks(tag, hn::Add(hn::BitCast(tag, hn::InterleaveLower(pairs, ab, cd)),
                                hn::BitCast(tag, hn::InterleaveUpper(pairs, ab, cd))));
}

template <Packing kPacking, bool kDotInstruction>
HWY_INLINE void EstimateFour(const CodedQuery& query, const FourRows& rows, size_t lines,
                             const FourFactors& factors, float* out) {
  const FourFloats f;
  const auto* levels = static_cast<const LevelOf<kPacking>*>(query.levels);
  auto products = hn::Set(f, query.offset);
  for (size_t line = 0; line < lines;) {
    auto a = hn::Zero(Sums());
    auto b = a;
    auto c = a;
    auto d = a;
    for (const size_t end = std::min(lines, line + kLinesPerSum); line < end; ++line) {
      const size_t byte = line * kCacheLineBytes;
      a = AddLine<kPacking, kDotInstruction>(levels, rows[0] + byte, a);
      b = AddLine<kPacking, kDotInstruction>(levels, rows[1] + byte, b);
      c = AddLine<kPacking, kDotInstruction>(levels, rows[2] + byte, c);
      d = AddLine<kPacking, kDotInstruction>(levels, rows[3] + byte, d);
      levels += PlanesOf(kPacking) * kCacheLineBytes;
    }
    products = hn::Sub(products, hn::ConvertTo(f, Totals(a, b, c, d)));
  }
  const auto low = LoadTwoFactors(factors[0], factors[1]);
  const auto high = LoadTwoFactors(factors[2], factors[3]);
  const auto scales = hn::Mul(hn::ConcatEven(f, high, low), hn::Set(f, query.factors.scale));
  const auto biases = hn::Add(hn::ConcatOdd(f, high, low), hn::Set(f, query.factors.bias));
  hn::StoreU(hn::MulAdd(scales, products, biases), f, out);
}

#else

template <Packing kPacking>
HWY_INLINE int32_t SumOfLine(const LevelOf<kPacking>* levels, const std::byte* line) {
  using Byte = std::conditional_t<kPacking == Packing::kSignedBytes, int8_t, uint8_t>;
  int32_t sum = 0;
  for (size_t plane = 0; plane < PlanesOf(kPacking); ++plane) {
    for (size_t byte = 0; byte < kCacheLineBytes; ++byte) {
      // NOLINTNEXTLINE(bugprone-signed-char-misuse): a number, not a character.
      int32_t part = static_cast<Byte>(line[byte]);
      if constexpr (PlanesOf(kPacking) > 1) {
        part = part >> (plane * kPlaneBits<kPacking>)&((1 << kPlaneBits<kPacking>)-1);
      }
      sum += part * levels[LevelPosition(kPacking, byte, plane)];
    }
  }
  return sum;
}

template <Packing kPacking, bool>
HWY_INLINE void EstimateFour(const CodedQuery& query, const FourRows& rows, size_t lines,
                             const FourFactors& factors, float* out) {
  const auto* const levels = static_cast<const LevelOf<kPacking>*>(query.levels);
  for (size_t i = 0; i < kRowsTogether; ++i) {
    int64_t sum = 0;
    for (size_t byte = 0; byte < lines * kCacheLineBytes; byte += kCacheLineBytes) {
      sum += SumOfLine<kPacking>(levels + LevelPosition(kPacking, byte, 0), rows[i] + byte);
    }
    CodeFactors own;
    std::memcpy(&own, factors[i], sizeof own);
    out[i] = query.factors.bias + own.bias +
             query.factors.scale * own.scale * (query.offset - static_cast<float>(sum));
  }
}

#endif

}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
