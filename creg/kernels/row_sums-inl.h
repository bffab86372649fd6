// How a stretch of one row is summed, for each encoding. Compiled once per Highway target.

#if defined(CREG_KERNELS_ROW_SUMS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef CREG_KERNELS_ROW_SUMS_INL_H_
#undef CREG_KERNELS_ROW_SUMS_INL_H_
#else
#define CREG_KERNELS_ROW_SUMS_INL_H_
#endif

#include <hwy/highway.h>

#include "creg/kernels/row_kernels.h"

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kFloatsPerLine>;
using Words = hn::Rebind<int32_t, Floats>;

enum class Term { kSquaredDifference, kNegatedProduct };

template <typename T>
HWY_INLINE hn::Vec<Words> LoadWidened(const std::byte* row, size_t i) {
  return hn::PromoteTo(Words(),
                       hn::Load(hn::Rebind<T, Floats>(), reinterpret_cast<const T*>(row) + i));
}

// A format says how many bits of a row a component takes, and loads a vector of them as floats.
struct Float32 {
  static constexpr size_t kBits = 32;
  static HWY_INLINE hn::Vec<Floats> Load(const std::byte* row, size_t /*width*/, size_t i) {
    return hn::Load(Floats(), reinterpret_cast<const float*>(row) + i);
  }
};

struct Float16 {
  static constexpr size_t kBits = 16;
  static HWY_INLINE hn::Vec<Floats> Load(const std::byte* row, size_t /*width*/, size_t i) {
    return hn::PromoteTo(Floats(), hn::Load(hn::Rebind<hwy::float16_t, Floats>(),
                                            reinterpret_cast<const hwy::float16_t*>(row) + i));
  }
};

struct UpperHalves {
  static constexpr size_t kBits = 16;
  static HWY_INLINE hn::Vec<Floats> Load(const std::byte* row, size_t /*width*/, size_t i) {
    return hn::BitCast(Floats(), hn::ShiftLeft<16>(LoadWidened<uint16_t>(row, i)));
  }
};

struct BothHalves {
  static constexpr size_t kBits = 16;  // In each half of the row.
  static HWY_INLINE hn::Vec<Floats> Load(const std::byte* row, size_t width, size_t i) {
    return hn::BitCast(Floats(), hn::Add(hn::ShiftLeft<16>(LoadWidened<uint16_t>(row, i)),
                                         LoadWidened<int16_t>(row, width + i)));
  }
};

template <typename T>
struct Bytes {
  using Byte = T;
  static constexpr size_t kBits = 8;
  static HWY_INLINE hn::Vec<Floats> Load(const std::byte* row, size_t /*width*/, size_t i) {
    return hn::ConvertTo(Floats(), LoadWidened<T>(row, i));
  }
};

struct Stretch {
  size_t begin;
  size_t end;
};

// SumOfLanes() alone would take a wide vector through a scalar register and back.
template <typename Tag>
HWY_INLINE hn::TFromD<Tag> Total(Tag d, hn::Vec<Tag> sums) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (hn::MaxLanes(Tag()) > 4) {
    const hn::Half<Tag> half;
    return Total(half, hn::Add(hn::LowerHalf(half, sums), hn::UpperHalf(half, sums)));
  }
#endif
  return hn::GetLane(hn::SumOfLanes(d, sums));
}

template <Term kTerm>
HWY_INLINE hn::Vec<Floats> AddTerm(hn::Vec<Floats> a, hn::Vec<Floats> b, hn::Vec<Floats> sum) {
  if constexpr (kTerm == Term::kNegatedProduct) return hn::NegMulAdd(a, b, sum);
  const hn::Vec<Floats> difference = hn::Sub(a, b);
  return hn::MulAdd(difference, difference, sum);
}

template <Term kTerm, typename Format>
HWY_INLINE float Sum(const float* query, const std::byte* row, size_t width, Stretch stretch) {
  const Floats d;
  const size_t lanes = hn::Lanes(d);
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  size_t i = stretch.begin;
  for (; i + 2 * lanes <= stretch.end; i += 2 * lanes) {
    even = AddTerm<kTerm>(hn::Load(d, query + i), Format::Load(row, width, i), even);
    odd = AddTerm<kTerm>(hn::Load(d, query + i + lanes), Format::Load(row, width, i + lanes), odd);
  }
  if (i < stretch.end) {
    even = AddTerm<kTerm>(hn::Load(d, query + i), Format::Load(row, width, i), even);
  }
  return Total(d, hn::Add(even, odd));
}

// Integer sums take 64 components a step, as two runs of 32.
inline constexpr size_t kRun = 32;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

template <Term kTerm, typename Format>
HWY_INLINE float Sum(const int16_t* query, const std::byte* row, size_t, Stretch stretch) {
  const auto* bytes = reinterpret_cast<const typename Format::Byte*>(row);
  int32_t sum = 0;
  for (size_t i = stretch.begin; i < stretch.end; ++i) {
    const int32_t value = bytes[i];  // NOLINT(bugprone-signed-char-misuse): it is a number.
    sum += kTerm == Term::kNegatedProduct ? -query[i] * value
                                          : (query[i] - value) * (query[i] - value);
  }
  return static_cast<float>(sum);
}

#else

template <Term kTerm, typename Format>
HWY_INLINE float Sum(const int16_t* query, const std::byte* row, size_t, Stretch stretch) {
  const hn::CappedTag<int16_t, kRun> d;
  const hn::Repartition<int32_t, decltype(d)> wide;
  const hn::Rebind<typename Format::Byte, decltype(d)> narrow;
  const auto* bytes = reinterpret_cast<const typename Format::Byte*>(row);
  auto sum = hn::Zero(wide);
  auto rest = hn::Zero(wide);
  for (size_t step = stretch.begin; step < stretch.end; step += 2 * kRun) {
    for (size_t lane = 0; lane < kRun; lane += hn::Lanes(d)) {
      auto first = hn::PromoteTo(d, hn::Load(narrow, bytes + step + lane));
      auto second = hn::PromoteTo(d, hn::Load(narrow, bytes + step + kRun + lane));
      auto first_query = hn::Load(d, query + step + lane);
      auto second_query = hn::Load(d, query + step + kRun + lane);
      if constexpr (kTerm == Term::kSquaredDifference) {
        first = first_query = hn::Sub(first, first_query);
        second = second_query = hn::Sub(second, second_query);
      }
      sum = hn::ReorderWidenMulAccumulate(wide, first, first_query, sum, rest);
      sum = hn::ReorderWidenMulAccumulate(wide, second, second_query, sum, rest);
    }
  }
  const int32_t total = Total(wide, hn::Add(sum, rest));
  return static_cast<float>(kTerm == Term::kNegatedProduct ? -total : total);
}

#endif

}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
