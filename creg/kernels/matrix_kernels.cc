#include "creg/kernels/matrix_kernels.h"

#include <algorithm>

#include "creg/kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "creg/kernels/matrix_kernels.cc"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {
namespace {

namespace simd = hwy::HWY_NAMESPACE;
using Floats = simd::CappedTag<float, 16>;

// The sums of a tile, and one row's worth of operands, fill AVX2's sixteen registers.
constexpr size_t kTileRows = 4;
constexpr size_t kTileColumns = 3;

// A tile that reaches past the last row or column repeats that one.
void Products(std::span<const float> a, std::span<const float> b, size_t width, float* out) {
  const Floats d;
  const size_t rows = a.size() / width;
  const size_t columns = b.size() / width;
  const size_t whole = width - width % simd::Lanes(d);
  for (size_t column = 0; column < columns; column += kTileColumns) {
    const auto column_at = [&](size_t j) { return std::min(column + j, columns - 1); };
    for (size_t row = 0; row < rows; row += kTileRows) {
      const auto row_at = [&](size_t i) { return std::min(row + i, rows - 1); };
      simd::Vec<Floats> sums[kTileRows][kTileColumns];
      for (auto& line : sums) {
        for (auto& sum : line) sum = simd::Zero(d);
      }
      for (size_t x = 0; x < whole; x += simd::Lanes(d)) {
        for (size_t i = 0; i < kTileRows; ++i) {
          const auto left = simd::LoadU(d, &a[row_at(i) * width + x]);
          for (size_t j = 0; j < kTileColumns; ++j) {
            const auto right = simd::LoadU(d, &b[column_at(j) * width + x]);
            sums[i][j] = simd::MulAdd(left, right, sums[i][j]);
          }
        }
      }
      float totals[kTileRows][kTileColumns];
      for (size_t i = 0; i < kTileRows; ++i) {
        for (size_t j = 0; j < kTileColumns; ++j) {
          totals[i][j] = simd::GetLane(simd::SumOfLanes(d, sums[i][j]));
        }
      }
      for (size_t i = 0; i < kTileRows; ++i) {
        for (size_t j = 0; j < kTileColumns; ++j) {
          for (size_t x = whole; x < width; ++x) {
            totals[i][j] += a[row_at(i) * width + x] * b[column_at(j) * width + x];
          }
          out[row_at(i) * columns + column_at(j)] = totals[i][j];
        }
      }
    }
  }
}

void RemoveComponents(std::span<const float> unit_vectors, std::span<float> row) {
  const Floats d;
  const size_t lanes = simd::Lanes(d);
  const size_t whole = row.size() - row.size() % (2 * lanes);
  for (size_t start = 0; start < unit_vectors.size(); start += row.size()) {
    const float* const unit = &unit_vectors[start];
    auto even = simd::Zero(d);
    auto odd = simd::Zero(d);
    for (size_t x = 0; x < whole; x += 2 * lanes) {
      even = simd::MulAdd(simd::LoadU(d, unit + x), simd::LoadU(d, &row[x]), even);
      odd = simd::MulAdd(simd::LoadU(d, unit + x + lanes), simd::LoadU(d, &row[x + lanes]), odd);
    }
    float component = simd::GetLane(simd::SumOfLanes(d, simd::Add(even, odd)));
    for (size_t x = whole; x < row.size(); ++x) component += unit[x] * row[x];
    for (size_t x = 0; x < row.size(); ++x) row[x] -= component * unit[x];
  }
}

constexpr MatrixKernels kMatrixKernels = {&Products, &RemoveComponents};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {

const MatrixKernels& ActiveMatrixKernels() { return *CREG_ACTIVE_INSTANCE(kMatrixKernels); }

}  // namespace creg
#endif
