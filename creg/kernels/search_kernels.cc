#include "creg/kernels/search_kernels.h"

#include <algorithm>
#include <array>
#include <bit>

#include "creg/kernels/dispatch.h"
#include "creg/kernels/row_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "creg/kernels/search_kernels.cc"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {
namespace {

namespace simd = hwy::HWY_NAMESPACE;

// For each mask of eight bits, the positions of those that are set, a byte for each.
[[maybe_unused]] constexpr auto kPositionsOfBits = [] {
  std::array<int64_t, 256> table = {};
  for (size_t mask = 0; mask < table.size(); ++mask) {
    for (int bit = 7; bit >= 0; --bit) {
      if ((mask >> bit & 1) != 0) table[mask] = table[mask] << 8 | bit;
    }
  }
  return table;
}();

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

void InsertSorted(std::span<const float> values, float* list, size_t length) {
  for (const float value : values) {
    float* const place = std::upper_bound(list, list + length, value);
    if (place == list + length) continue;
    std::copy_backward(place, list + length - 1, list + length);
    *place = value;
  }
}

size_t PositionOfLeast(const float* values, size_t count) {
  return std::min_element(values, values + count) - values;
}

#else

using Floats = simd::CappedTag<float, kFloatsPerLine>;

// After an insertion, each place holds the median of the value, the place's old entry and the entry
// before that. So the value's position need not be known.
void InsertSorted(std::span<const float> values, float* list, size_t length) {
  // In a longer list, it pays to skip the lines that lie before the value.
  constexpr size_t kMostLinesUnsearched = 8;
  const Floats d;
  const simd::RebindToSigned<Floats> lanes;
  const auto rotation = simd::IndicesFromVec(
      d, simd::And(simd::Iota(lanes, -1), simd::Set(lanes, simd::Lanes(d) - 1)));
  const auto first_lane = simd::FirstN(d, 1);
  const size_t lines = (length + kFloatsPerLine - 1) / kFloatsPerLine;
  for (const float value : values) {
    size_t line = 0;
    for (size_t left = lines; left > kMostLinesUnsearched; left -= left / 2) {
      line += list[(line + left / 2) * kFloatsPerLine - 1] <= value ? left / 2 : 0;
    }
    const auto inserted = simd::Set(d, value);
    auto carried = inserted;
    for (size_t i = line * kFloatsPerLine; i < length; i += simd::Lanes(d)) {
      const auto old = simd::Load(d, list + i);
      const auto rotated = simd::TableLookupLanes(old, rotation);
      const auto before = simd::IfThenElse(first_lane, carried, rotated);
      simd::Store(simd::Min(old, simd::Max(before, inserted)), d, list + i);
      carried = rotated;
    }
  }
}

template <typename Tag>
HWY_INLINE simd::TFromD<Tag> LeastLane(Tag d, simd::Vec<Tag> values) {
  if constexpr (simd::MaxLanes(Tag()) > 4) {
    const simd::Half<Tag> half;
    return LeastLane(half, simd::Min(simd::LowerHalf(half, values), simd::UpperHalf(half, values)));
  }
  return simd::GetLane(simd::MinOfLanes(d, values));
}

// It finds the first group that holds the least value, and then the place in that group.
size_t PositionOfLeast(const float* values, size_t count) {
  const Floats d;
  const auto least_in = [&](size_t start) HWY_ATTR {
    auto even = simd::Load(d, values + start);
    auto odd = simd::Load(d, values + start + simd::Lanes(d));
    for (size_t i = 2 * simd::Lanes(d); i < kValuesPerGroup; i += 2 * simd::Lanes(d)) {
      even = simd::Min(even, simd::Load(d, values + start + i));
      odd = simd::Min(odd, simd::Load(d, values + start + i + simd::Lanes(d)));
    }
    return simd::Min(even, odd);
  };
  auto least = least_in(0);
  auto starts = simd::Zero(d);
  auto start = starts;
  for (size_t i = kValuesPerGroup; i < count; i += kValuesPerGroup) {
    const auto own = least_in(i);
    start = simd::Add(start, simd::Set(d, kValuesPerGroup));
    starts = simd::IfThenElse(simd::Lt(own, least), start, starts);
    least = simd::Min(least, own);
  }
  const auto wanted = simd::Set(d, LeastLane(d, least));
  size_t first = 0;
  if (count > kValuesPerGroup) {
    first = static_cast<int32_t>(
        LeastLane(d, simd::IfThenElse(simd::Eq(least, wanted), starts, start)));
  }
  uint64_t matches = 0;
  for (size_t i = 0; i < kValuesPerGroup; i += simd::Lanes(d)) {
    uint64_t bits = 0;
    simd::StoreMaskBits(d, simd::Eq(simd::Load(d, values + first + i), wanted),
                        reinterpret_cast<uint8_t*>(&bits));
    matches |= bits << i;
  }
  return first + std::countr_zero(matches);
}

#endif

// It has no branch, because whether a bit is clear is as good as random.
size_t SetBits(std::span<const uint32_t> indices, uint64_t* words, uint32_t* added) {
  size_t count = 0;
  for (const uint32_t& slot : indices) {
    // Whoever sees a new vertex in a slot must also see its vector and its edges.
    const uint32_t index = __atomic_load_n(&slot, __ATOMIC_ACQUIRE);
    const uint64_t word = words[index / 64];
    words[index / 64] = word | uint64_t{1} << (index % 64);
    added[count] = index;
    count += ~word >> (index % 64) & 1;
  }
  return count;
}

size_t PositionsBelow(float bound, const float* values, size_t count, uint32_t* positions) {
  size_t kept = 0;
#if HWY_TARGET == HWY_AVX3
  const simd::CappedTag<float, kSiftOverrun> d;
  const simd::RebindToUnsigned<decltype(d)> u;
  for (size_t i = 0; i < count; i += simd::Lanes(d)) {
    const auto below = simd::And(simd::Lt(simd::LoadU(d, values + i), simd::Set(d, bound)),
                                 simd::FirstN(d, std::min(count - i, simd::Lanes(d))));
    const auto places = simd::Add(simd::Iota(u, 0), simd::Set(u, i));
    simd::StoreU(simd::Compress(places, simd::RebindMask(u, below)), u, positions + kept);
    kept += simd::CountTrue(d, below);
  }
#elif HWY_TARGET == HWY_AVX2
  // Here Compress() is a table, which GCC copies to the stack at every call.
  for (size_t i = 0; i < count; i += 8) {
    const __m256 below =
        _mm256_cmp_ps(_mm256_loadu_ps(values + i), _mm256_set1_ps(bound), _CMP_LT_OQ);
    const uint32_t mask = _bzhi_u32(_mm256_movemask_ps(below), std::min<size_t>(count - i, 8));
    const __m256i places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(kPositionsOfBits[mask]));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(positions + kept),
                        _mm256_add_epi32(places, _mm256_set1_epi32(static_cast<int>(i))));
    kept += std::popcount(mask);
  }
#else
  for (size_t i = 0; i < count; ++i) {
    positions[kept] = i;
    kept += values[i] < bound;
  }
#endif
  return kept;
}

// It looks at every vector of values, the last first, so no branch depends on where the value is.
size_t Find(uint32_t value, const uint32_t* values, size_t count) {
  const simd::CappedTag<uint32_t, 8> d;
  const size_t lanes = simd::Lanes(d);
  if (count < lanes) return std::find(values, values + count, value) - values;
  auto first = simd::Set(d, count);
  for (size_t end = count;; end = std::max(end - lanes, lanes)) {
    const auto matches = simd::Eq(simd::LoadU(d, values + end - lanes), simd::Set(d, value));
    const auto places = simd::Add(simd::Iota(d, 0), simd::Set(d, end - lanes));
    first = simd::IfThenElse(matches, places, first);
    if (end == lanes) return simd::GetLane(simd::MinOfLanes(d, first));
  }
}

constexpr SearchKernels kSearchKernels = {&InsertSorted, &PositionOfLeast, &SetBits,
                                          &PositionsBelow, &Find};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {

const SearchKernels& ActiveSearchKernels() { return *CREG_ACTIVE_INSTANCE(kSearchKernels); }

}  // namespace creg
#endif
