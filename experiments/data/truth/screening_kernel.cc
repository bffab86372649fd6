#include "experiments/data/truth/screening_kernel.h"

#include <bit>

#include "creg/kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "experiments/data/truth/screening_kernel.cc"
#include <hwy/foreach_target.h>  // Must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace creg::experiments::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kPanelQueries / 2>;
using Vector = hn::Vec<Floats>;

// A tile is this many rows by two vectors of queries: as many sums as the registers hold.
constexpr size_t kTileRows = HWY_MAX_BYTES >= 64 ? 12 : 6;
static_assert(kRowMultiple % kTileRows == 0);

HWY_INLINE Survivor* Keep(Vector scores, Vector thresholds, size_t first_query, size_t row,
                          Survivor* out) {
  const Floats d;
  const auto passed = hn::Le(scores, thresholds);
  if (HWY_LIKELY(hn::AllFalse(d, passed))) return out;
  float lanes[hn::MaxLanes(d)];
  hn::StoreU(scores, d, lanes);
  uint8_t mask[8] = {};
  hn::StoreMaskBits(d, passed, mask);
  for (unsigned bits = mask[0] | mask[1] << 8; bits != 0; bits &= bits - 1) {
    const int lane = std::countr_zero(bits);
    *out++ = {lanes[lane], static_cast<uint16_t>(first_query + lane), static_cast<uint16_t>(row)};
  }
  return out;
}

HWY_INLINE Survivor* ScreenTile(const ScreeningTask& task, size_t first_query, size_t first_row,
                                Survivor* out) {
  const Floats d;
  const size_t lanes = hn::Lanes(d);
  const size_t width = task.width;
  const float* const rows = task.rows + first_row * width;
  const float* queries = task.panel + first_query;
  Vector left[kTileRows];
  Vector right[kTileRows];
#pragma GCC unroll 12
  for (size_t r = 0; r < kTileRows; ++r) left[r] = right[r] = hn::Zero(d);
  for (size_t i = 0; i < width; ++i, queries += kPanelQueries) {
    const Vector left_queries = hn::LoadU(d, queries);
    const Vector right_queries = hn::LoadU(d, queries + lanes);
#pragma GCC unroll 12
    for (size_t r = 0; r < kTileRows; ++r) {
      const Vector value = hn::Set(d, rows[r * width + i]);
      left[r] = hn::MulAdd(value, left_queries, left[r]);
      right[r] = hn::MulAdd(value, right_queries, right[r]);
    }
  }
  const Vector left_thresholds = hn::LoadU(d, task.thresholds + first_query);
  const Vector right_thresholds = hn::LoadU(d, task.thresholds + first_query + lanes);
#pragma GCC unroll 12
  for (size_t r = 0; r < kTileRows; ++r) {
    const Vector bias = hn::Set(d, task.biases[first_row + r]);
    out = Keep(hn::Sub(bias, left[r]), left_thresholds, first_query, first_row + r, out);
    out = Keep(hn::Sub(bias, right[r]), right_thresholds, first_query + lanes, first_row + r, out);
  }
  return out;
}

}  // namespace

size_t ScreenPanel(const ScreeningTask& task, Survivor* out) {
  Survivor* end = out;
  for (size_t query = 0; query < kPanelQueries; query += 2 * hn::Lanes(Floats())) {
    for (size_t row = 0; row < task.row_count; row += kTileRows) {
      end = ScreenTile(task, query, row, end);
    }
  }
  return end - out;
}

}  // namespace creg::experiments::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg::experiments {

size_t Screen(const ScreeningTask& task, Survivor* out) {
  return CREG_ACTIVE_INSTANCE(ScreenPanel)(task, out);
}

}  // namespace creg::experiments
#endif  // HWY_ONCE
