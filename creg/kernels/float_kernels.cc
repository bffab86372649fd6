#include "creg/kernels/float_kernels.h"

#include <algorithm>

#include "creg/kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "creg/kernels/float_kernels.cc"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kFloatsPerLine>;
using Vector = hn::Vec<Floats>;

// Rows are read a block at a time, all rows in turn: a row's next block arrives while the others
// are summed, and is never fetched if the row is already too far.
constexpr size_t kBlock = kFloatsPerBlock;
constexpr size_t kRowsAtOnce = 64;

struct SquaredDifference {
  static constexpr bool kOnlyGrows = true;
  static HWY_INLINE Vector Add(Vector a, Vector b, Vector sum) {
    const Vector difference = hn::Sub(a, b);
    return hn::MulAdd(difference, difference, sum);
  }
};

struct NegatedProduct {
  static constexpr bool kOnlyGrows = false;
  static HWY_INLINE Vector Add(Vector a, Vector b, Vector sum) { return hn::NegMulAdd(a, b, sum); }
};

HWY_INLINE void Prefetch(const float* from, size_t count) {
  for (size_t i = 0; i < count; i += kFloatsPerLine) __builtin_prefetch(from + i);
}

template <typename Term>
HWY_INLINE float SumBlock(const float* a, const float* b, size_t count) {
  const Floats d;
  const size_t lanes = hn::Lanes(d);
  Vector even = hn::Zero(d);
  Vector odd = hn::Zero(d);
  size_t i = 0;
  for (; i + 2 * lanes <= count; i += 2 * lanes) {
    even = Term::Add(hn::Load(d, a + i), hn::Load(d, b + i), even);
    odd = Term::Add(hn::Load(d, a + i + lanes), hn::Load(d, b + i + lanes), odd);
  }
  if (i < count) even = Term::Add(hn::Load(d, a + i), hn::Load(d, b + i), even);
  return hn::GetLane(hn::SumOfLanes(d, hn::Add(even, odd)));
}

template <typename Term>
HWY_INLINE void ScoreGroup(const float* query, FloatRows rows, std::span<const uint32_t> chosen,
                           float bound, float* out) {
  uint32_t open[kRowsAtOnce];
  size_t open_count = chosen.size();
  for (size_t i = 0; i < open_count; ++i) {
    Prefetch(rows.data + chosen[i] * rows.stride, std::min(kBlock, rows.stride));
    open[i] = i;
    out[i] = 0;
  }
  size_t start = 0;
  for (; start + kBlock < rows.stride; start += kBlock) {
    const size_t next_length = std::min(kBlock, rows.stride - start - kBlock);
    size_t kept = 0;
    for (size_t j = 0; j < open_count; ++j) {
      const uint32_t i = open[j];
      const float* block = rows.data + chosen[i] * rows.stride + start;
      out[i] += SumBlock<Term>(query + start, block, kBlock);
      const bool keep = !Term::kOnlyGrows || out[i] <= bound;
      Prefetch(block + keep * kBlock, next_length);
      open[kept] = i;
      kept += keep;
    }
    open_count = kept;
  }
  for (size_t j = 0; j < open_count; ++j) {
    const uint32_t i = open[j];
    out[i] += SumBlock<Term>(query + start, rows.data + chosen[i] * rows.stride + start,
                             rows.stride - start);
  }
}

template <typename Term>
void Score(const float* query, FloatRows rows, std::span<const uint32_t> chosen, float bound,
           float* out) {
  for (size_t first = 0; first < chosen.size(); first += kRowsAtOnce) {
    const size_t count = std::min(kRowsAtOnce, chosen.size() - first);
    ScoreGroup<Term>(query, rows, chosen.subspan(first, count), bound, out + first);
  }
}

void NegatedDot(const float* query, FloatRows rows, std::span<const uint32_t> chosen, float* out) {
  Score<NegatedProduct>(query, rows, chosen, 0, out);
}

constexpr FloatKernels kKernels = {&Score<SquaredDifference>, &NegatedDot};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {

const FloatKernels& ActiveFloatKernels() { return *CREG_ACTIVE_INSTANCE(kKernels); }

}  // namespace creg
#endif
