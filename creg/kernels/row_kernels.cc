#include "creg/kernels/row_kernels.h"

#include <algorithm>
#include <type_traits>

#include "creg/base/prefetch.h"
#include "creg/kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "creg/kernels/row_kernels.cc"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

#include "creg/kernels/row_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {
namespace {

constexpr size_t kRowsAtOnce = 64;

// Rows are read a block at a time, all rows in turn: a row's next block arrives while the others
// are summed, and is never fetched if the row is already too far.
template <Term kTerm, typename Format, typename Component>
class BatchScorer {
 public:
  static void Score(const Component* query, const Table& table, const Batch& batch, float* out) {
    BatchScorer scorer(query, table, batch);
    for (size_t first = 0; first < batch.rows.size(); first += kRowsAtOnce) {
      const size_t count = std::min(kRowsAtOnce, batch.rows.size() - first);
      scorer.ScoreGroup(batch.rows.subspan(first, count), out + first);
    }
    while (!scorer.batch_.upcoming.empty()) scorer.FetchAnUpcomingRow();
  }

 private:
  static constexpr bool kOnlyGrows = kTerm == Term::kSquaredDifference;
  // Floats are summed in the same blocks in every encoding, so that all round alike.
  static constexpr size_t kBlock =
      kComponentsPerBlock * (std::is_integral_v<Component> ? 2 : 1) * (kOnlyGrows ? 1 : 4);

  HWY_INLINE BatchScorer(const Component* query, const Table& table, const Batch& batch)
      : query_(query), table_(table), batch_(batch) {}

  HWY_INLINE void ScoreGroup(std::span<const uint32_t> rows, float* out) {
    if (!batch_.fetched) {
      for (const uint32_t row : rows) Fetch(row, BlockAt(0));
    }
    if (table_.width <= kBlock) {
      for (const uint32_t row : rows) *out++ = SumOf(row, BlockAt(0));
      return;
    }
    uint32_t open[kRowsAtOnce];
    size_t open_count = rows.size();
    for (size_t i = 0; i < open_count; ++i) {
      open[i] = i;
      out[i] = 0;
    }
    for (size_t start = 0; start < table_.width; start += kBlock) {
      const Stretch block = BlockAt(start);
      size_t kept = 0;
      for (size_t j = 0; j < open_count; ++j) {
        const uint32_t i = open[j];
        out[i] += SumOf(rows[i], block);
        const bool keep = !kOnlyGrows || out[i] <= batch_.bound;
        // Without a branch: a row that is given up fetches again what it has just read.
        const size_t next = block.begin + keep * kBlock;
        Fetch(rows[i], {next, next + std::min(kBlock, table_.width - block.end)});
        open[kept] = i;
        kept += keep;
      }
      open_count = kept;
    }
  }

  // One fetch to each sum keeps both the memory and the arithmetic busy.
  HWY_INLINE float SumOf(uint32_t row, Stretch stretch) {
    if (!batch_.upcoming.empty()) FetchAnUpcomingRow();
    return Sum<kTerm, Format>(query_, table_.data + row * table_.stride, table_.width, stretch);
  }

  HWY_INLINE void FetchAnUpcomingRow() {
    Fetch(batch_.upcoming.front(), BlockAt(0));
    batch_.upcoming = batch_.upcoming.subspan(1);
  }

  HWY_INLINE void Fetch(uint32_t row, Stretch stretch) const {
    const std::byte* start = table_.data + row * table_.stride;
    const size_t end = stretch.end * Format::kBits / 8;
    for (size_t i = stretch.begin * Format::kBits / 8; i < end; i += kCacheLineBytes) {
      PrefetchLine(start + i);
      if constexpr (std::is_same_v<Format, BothHalves>) {
        // The lower halves may start in the middle of a line, which the upper ones then fetch.
        PrefetchLine(start + table_.stride / 2 + i + table_.stride / 2 % kCacheLineBytes);
      }
    }
    // A row of float16 may start in the middle of a line, and so reach into one more.
    if constexpr (std::is_same_v<Format, Float16>) PrefetchLine(start + end - 1);
  }

  HWY_INLINE Stretch BlockAt(size_t start) const {
    return {start, std::min(start + kBlock, table_.width)};
  }

  const Component* const query_;
  const Table table_;
  Batch batch_;
};

void Hamming(const uint64_t* query, const Table& table, const Batch& batch, float* out) {
  const auto fetch = [&](std::span<const uint32_t> rows) {
    for (const uint32_t row : rows) {
      const std::byte* const start = table.data + row * table.stride;
      for (size_t i = 0; i < table.stride; i += kCacheLineBytes) PrefetchLine(start + i);
      PrefetchLine(start + table.stride - 1);
    }
  };
  if (!batch.fetched) fetch(batch.rows);
  fetch(batch.upcoming);
  for (const uint32_t row : batch.rows) {
    const auto* const words = reinterpret_cast<const uint64_t*>(table.data + row * table.stride);
    int32_t differing = 0;
    for (size_t i = 0; i < table.width / 64; ++i) {
      differing += __builtin_popcountll(query[i] ^ words[i]);
    }
    *out++ = static_cast<float>(differing);
  }
}

template <typename Format, typename Component = float>
constexpr DistanceKernels<Component> kKernelsOf = {
    &BatchScorer<Term::kSquaredDifference, Format, Component>::Score,
    &BatchScorer<Term::kNegatedProduct, Format, Component>::Score};

constexpr RowKernels kRowKernels = {
    .exact = {kKernelsOf<Float32>, kKernelsOf<BothHalves>, kKernelsOf<Bytes<uint8_t>>,
              kKernelsOf<Bytes<int8_t>>, kKernelsOf<Float16>},
    .upper_halves = kKernelsOf<UpperHalves>,
    .uint8 = kKernelsOf<Bytes<uint8_t>, int16_t>,
    .int8 = kKernelsOf<Bytes<int8_t>, int16_t>,
    .hamming = &Hamming};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {

const RowKernels& ActiveRowKernels() { return *CREG_ACTIVE_INSTANCE(kRowKernels); }

}  // namespace creg
#endif
