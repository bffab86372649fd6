#include "creg/kernels/search_kernels.h"

#include <algorithm>
#include <array>
#include <bit>

#include "creg/kernels/dispatch.h"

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

// A key that belongs deeper in a list is placed faster by bisection.
constexpr size_t kMostKeysCompared = 128;

// It starts at the far end, where most keys belong, and compares and moves a vector at a time.
size_t InsertSorted(int64_t key, int64_t* keys, size_t count) {
  const simd::CappedTag<int64_t, kSortedKeysGuard> d;
  if (count > kMostKeysCompared && keys[count - kMostKeysCompared] > key) {
    int64_t* place = keys;
    // This bisection has no branch to mispredict.
    for (size_t left = count - kMostKeysCompared + 1; left > 1; left -= left / 2) {
      place += place[left / 2 - 1] > key ? 0 : left / 2;
    }
    std::copy_backward(place, keys + count, keys + count + 1);
    *place = key;
    return place - keys;
  }
  const auto inserted = simd::Set(d, key);
  for (int64_t* run = keys + count - simd::Lanes(d);; run -= simd::Lanes(d)) {
    const auto old = simd::LoadU(d, run);
    const auto later = simd::Gt(old, inserted);
    if (simd::AllTrue(d, later)) {
      simd::StoreU(old, d, run + 1);
      continue;
    }
    // Not BlendedStore(): a masked store is slow on AMD.
    simd::StoreU(simd::IfThenElse(later, old, simd::LoadU(d, run + 1)), d, run + 1);
    int64_t* const place = run + simd::Lanes(d) - simd::CountTrue(d, later);
    *place = key;
    return place - keys;
  }
}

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

constexpr SearchKernels kSearchKernels = {&InsertSorted, &SetBits, &PositionsBelow, &Find};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {

const SearchKernels& ActiveSearchKernels() { return *CREG_ACTIVE_INSTANCE(kSearchKernels); }

}  // namespace creg
#endif
