#include "creg/quantiser/scalar_coder.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "creg/base/arithmetic.h"
#include "creg/base/quantile.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

// Of each group, byte i holds component i in its low bits and i + 32 in its high.
constexpr size_t kNibblesPerGroup = 64;
constexpr size_t kHalfGroup = kNibblesPerGroup / 2;
constexpr float kNibbleMiddle = 7.5f;
// The step of the best uniform 16-level quantiser of a normal variable, in standard deviations
// (Max, "Quantizing for minimum distortion", 1960).
constexpr float kNibbleStep = 0.335f;

// Both replace `values` by the levels that stand for them, and return the size of a level.
float ToBytes(std::span<float> values, std::byte* code) {
  const float step = LargestSize(values.size(), [&](size_t i) { return values[i]; }) / 127;
  for (float& value : values) value = static_cast<float>(NearestInteger(value / step));
  for (const float value : values) *code++ = static_cast<std::byte>(NearestInteger(value));
  return step;
}

float ToNibbles(std::span<float> values, std::byte* code) {
  const size_t count = values.size();
  const float largest = LargestSize(count, [&](size_t i) { return values[i]; });
  const auto squared =
      SumOver<float>(count, [&](size_t i) { return values[i] / largest * (values[i] / largest); });
  // Clipping the few largest components pays, but only a little of each.
  const float step = largest * std::clamp(kNibbleStep * std::sqrt(squared / count),
                                          0.6f / kNibbleMiddle, 1 / kNibbleMiddle);
  for (size_t i = 0; i < count; ++i) {
    const int32_t level = std::clamp(NearestInteger(values[i] / step + kNibbleMiddle), 0, 15);
    code[i / kNibblesPerGroup * kHalfGroup + i % kHalfGroup] |=
        static_cast<std::byte>(level << (i / kHalfGroup % 2 * 4));
    values[i] = static_cast<float>(level) - kNibbleMiddle;
  }
  return step;
}

}  // namespace

size_t ScalarCoder::code_bytes() const {
  return bits_ == 4 ? RoundUp(dimension_, kNibblesPerGroup) / 2 : dimension_;
}

// It fits by quantiles, which outliers do not move.
absl::Status ScalarCoder::Fit(std::span<const float> sample) {
  CREG_RETURN_IF_ERROR(fit_.Allocate(2));
  std::vector<float> column(sample.size() / dimension_);
  std::vector<float> spreads(dimension_);
  for (size_t j = 0; j < dimension_; ++j) {
    for (size_t i = 0; i < column.size(); ++i) column[i] = sample[i * dimension_ + j];
    fit_[0][j] = Percentile(column, 50);
    fit_[1][j] = spreads[j] = Percentile(column, 99) - Percentile(column, 1);
  }
  // A spread is relative to the typical one, and not far below it: a rare value in a dimension that
  // is nearly constant would set the scale of its whole vector.
  const float typical = Percentile(spreads, 50);
  for (float& spread : fit_[1]) {
    spread = typical > kTiny ? std::clamp(spread / typical, 0.5f, 1e4f) : 1;
  }
  return absl::OkStatus();
}

CodeFactors ScalarCoder::Encode(const float* values, std::span<std::byte> code) const {
  const size_t count = dimension_;
  const float* const centers = center();
  const float* const spreads = spread();
  thread_local std::vector<float> scratch;
  scratch.resize(count);
  float* const levels = scratch.data();
  for (size_t i = 0; i < count; ++i) levels[i] = (values[i] - centers[i]) / spreads[i];
  const float step = bits_ == 8 ? ToBytes(scratch, code.data()) : ToNibbles(scratch, code.data());

  const auto length = SumOver<float>(count, [&](size_t i) {
    const float decoded = levels[i] * step * spreads[i];
    return decoded * decoded;
  });
  const auto error = SumOver<float>(count, [&](size_t i) {
    const float missed = levels[i] * step * spreads[i] - (values[i] - centers[i]);
    return missed * missed;
  });
  // On average a code is farther from a query than its vector is, by just its error.
  if (metric_ == Metric::kCosine) return {step, (length - error) / 2 + ShortfallOf(values, count)};
  if (metric_ == Metric::kInnerProduct) return {step, 0};
  return {2 * step, length - error};
}

CodedQuery ScalarCoder::Prepare(const float* values, QueryBuffer& buffer) const {
  const size_t count = dimension_;
  const float* const centers = center();
  const float* const spreads = spread();
  const float centering = metric_ == Metric::kInnerProduct ? 0 : 1;
  const auto centered = [&](size_t i) { return values[i] - centering * centers[i]; };
  const auto weighted = [&](size_t i) { return centered(i) * spreads[i]; };

  // A level has 14 bits and a sign, so that 1,024 products with a signed byte fit 31 bits.
  const float step = LargestSize(count, weighted) / 16383;
  const float per_step = 1 / step;
  int32_t sum = 0;
  const auto write_levels = [&](size_t begin, size_t end, int16_t* levels) {
    for (size_t i = begin; i < end; ++i, ++levels) {
      *levels = static_cast<int16_t>(NearestInteger(weighted(i) * per_step));
      sum += *levels;
    }
  };
  const size_t padded = bits_ == 4 ? RoundUp(count, 2 * kCacheLineBytes) : count;
  int16_t* const levels = buffer.integers.For(padded);
  if (bits_ == 4) {
    std::fill_n(levels, padded, 0);
    for (size_t i = 0; i < count; i += kHalfGroup) {
      const size_t byte = i / kNibblesPerGroup * kHalfGroup;
      write_levels(i, std::min(count, i + kHalfGroup),
                   levels + LevelPosition(Packing::kNibbles, byte, i / kHalfGroup % 2));
    }
  } else {
    write_levels(0, count, levels);
  }

  float bias = metric_ == Metric::kInnerProduct
                   ? -SumOver<float>(count, [&](size_t i) { return values[i] * centers[i]; })
                   : SumOver<float>(count, [&](size_t i) { return centered(i) * centered(i); });
  if (metric_ == Metric::kCosine) bias = bias / 2 + ShortfallOf(values, count);
  return {levels, {step, bias}, bits_ == 4 ? kNibbleMiddle * static_cast<float>(sum) : 0};
}

}  // namespace creg
