#include "creg/quantiser/scalar_quantiser.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "creg/base/arithmetic.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

constexpr size_t kNibblesPerGroup = 64;
constexpr float kNibbleMiddle = 7.5f;
// The step of the best uniform 16-level quantiser of a normal variable, in standard deviations
// (Max, "Quantizing for minimum distortion", 1960).
constexpr float kNibbleStep = 0.335f;
// This keeps reciprocals finite.
constexpr float kTiny = 1e-30f;

size_t CodeBytes(const ScalarQuantiser::Shape& shape) {
  return shape.bits == 4 ? RoundUp(shape.dimension, kNibblesPerGroup) / 2 : shape.dimension;
}

// It compares their bits, which order as the sizes do, since a maximum of floats does not
// vectorise.
float LargestSize(size_t count, const auto& value) {
  uint32_t largest = std::bit_cast<uint32_t>(kTiny);
  for (size_t i = 0; i < count; ++i) {
    largest = std::max(largest, std::bit_cast<uint32_t>(std::abs(value(i))));
  }
  return std::bit_cast<float>(largest);
}

// Under cosine, what 1 - dot has beyond half the squared distance: 1/2 for a zero vector, else 0.
float ShortfallOf(const float* values, size_t count) {
  return (1 - SumOver<float>(count, [&](size_t i) { return values[i] * values[i]; })) / 2;
}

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
    constexpr size_t kHalf = kNibblesPerGroup / 2;
    code[i / kNibblesPerGroup * kHalf + i % kHalf] |=
        static_cast<std::byte>(level << (i / kHalf % 2 * 4));
    values[i] = static_cast<float>(level) - kNibbleMiddle;
  }
  return step;
}

}  // namespace

ScalarQuantiser::ScalarQuantiser(const Shape& shape)
    : shape_(shape),
      fit_(shape.dimension),
      codes_(RoundUp(CodeBytes(shape), kCacheLineBytes)),
      factors_inline_(CodeBytes(shape) + sizeof(Factors) <= codes_.width()) {}

// It fits by quantiles, which outliers do not move.
absl::Status ScalarQuantiser::Fit(std::span<const float> sample) {
  CREG_RETURN_IF_ERROR(fit_.Allocate(2));
  const auto quantile = [](std::vector<float>& values, size_t percent) {
    const auto nth = values.begin() + static_cast<ptrdiff_t>(values.size() * percent / 100);
    std::nth_element(values.begin(), nth, values.end());
    return *nth;
  };
  std::vector<float> column(sample.size() / shape_.dimension);
  std::vector<float> spreads(shape_.dimension);
  for (size_t j = 0; j < shape_.dimension; ++j) {
    for (size_t i = 0; i < column.size(); ++i) column[i] = sample[i * shape_.dimension + j];
    fit_[0][j] = quantile(column, 50);
    fit_[1][j] = spreads[j] = quantile(column, 99) - quantile(column, 1);
  }
  // A spread is relative to the typical one, and not far below it: a rare value in a dimension that
  // is nearly constant would set the scale of its whole vector.
  const float typical = quantile(spreads, 50);
  for (float& spread : fit_[1]) {
    spread = typical > kTiny ? std::clamp(spread / typical, 0.5f, 1e4f) : 1;
  }
  return absl::OkStatus();
}

bool ScalarQuantiser::HasFiniteFit() const {
  return std::ranges::all_of(std::span(fit_.data(), fit_.size() * fit_.width()),
                             [](float value) { return std::isfinite(value); });
}

absl::Status ScalarQuantiser::Allocate(size_t size) {
  CREG_RETURN_IF_ERROR(codes_.Allocate(size));
  return factors_inline_ ? absl::OkStatus() : factors_.Allocate(size);
}

void ScalarQuantiser::ListTables(std::vector<NamedTable>& tables) {
  tables.push_back({"quantiser", &fit_, 2});
  tables.push_back({"codes", &codes_});
  if (!factors_inline_) tables.push_back({"code_factors", &factors_});
}

float ScalarQuantiser::Encode(Vertex vertex, const float* values) {
  const size_t count = shape_.dimension;
  const float* const centers = center();
  const float* const spreads = spread();
  thread_local std::vector<float> scratch;
  scratch.resize(count);
  float* const levels = scratch.data();
  for (size_t i = 0; i < count; ++i) levels[i] = (values[i] - centers[i]) / spreads[i];
  const std::span<std::byte> code = codes_[vertex];
  std::ranges::fill(code, std::byte{0});
  const float step = bits() == 8 ? ToBytes(scratch, code.data()) : ToNibbles(scratch, code.data());

  const auto length = SumOver<float>(count, [&](size_t i) {
    const float decoded = levels[i] * step * spreads[i];
    return decoded * decoded;
  });
  const auto error = SumOver<float>(count, [&](size_t i) {
    const float missed = levels[i] * step * spreads[i] - (values[i] - centers[i]);
    return missed * missed;
  });
  // On average a code is farther from a query than its vector is, by just its error.
  Factors factors = {2 * step, length - error};
  if (shape_.metric == Metric::kCosine) {
    factors = {step, (length - error) / 2 + ShortfallOf(values, count)};
  }
  if (shape_.metric == Metric::kInnerProduct) factors = {step, 0};

  std::memcpy(factors_inline_ ? static_cast<void*>(code.last(sizeof factors).data())
                              : factors_[vertex].data(),
              &factors, sizeof factors);
  return error;
}

ScalarQuantiser::CodedQuery ScalarQuantiser::Prepare(const float* values,
                                                     QueryBuffer& buffer) const {
  const size_t count = shape_.dimension;
  const float* const centers = center();
  const float* const spreads = spread();
  const float centering = shape_.metric == Metric::kInnerProduct ? 0 : 1;
  const auto centered = [&](size_t i) { return values[i] - centering * centers[i]; };
  const auto weighted = [&](size_t i) { return centered(i) * spreads[i]; };

  // A level has 14 bits and a sign, so that 1,024 products with a signed byte fit 31 bits.
  const float step = LargestSize(count, weighted) / 16383;
  const float per_step = 1 / step;
  int16_t* const levels = buffer.integers.For(count);
  int32_t sum = 0;
  for (size_t i = 0; i < count; ++i) {
    levels[i] = static_cast<int16_t>(NearestInteger(weighted(i) * per_step));
    sum += levels[i];
  }

  float bias = shape_.metric == Metric::kInnerProduct
                   ? -SumOver<float>(count, [&](size_t i) { return values[i] * centers[i]; })
                   : SumOver<float>(count, [&](size_t i) { return centered(i) * centered(i); });
  if (shape_.metric == Metric::kCosine) bias = bias / 2 + ShortfallOf(values, count);
  return {levels, {step, bias}, bits() == 4 ? kNibbleMiddle * static_cast<float>(sum) : 0};
}

void ScalarQuantiser::Estimate(const CodedQuery& query, const Batch& batch, float* out) const {
  if (!factors_inline_) {
    for (const Vertex vertex : batch.upcoming) __builtin_prefetch(factors_.data() + vertex);
    if (!batch.fetched) {
      for (const Vertex vertex : batch.rows) __builtin_prefetch(factors_.data() + vertex);
    }
  }
  const RowKernels& kernels = ActiveRowKernels();
  const Table table = {codes_.data(), codes_.width(), codes_.width() * (bits() == 4 ? 2 : 1)};
  (bits() == 4 ? kernels.negated_dot_of_nibbles : kernels.int8.negated_dot)(query.levels, table,
                                                                            batch, out);
  // Without a copy, each store to `out` would make the compiler read the query again.
  const CodedQuery mine = query;
  for (const Vertex vertex : batch.rows) {
    const Factors factors = FactorsOf(vertex);
    *out = mine.factors.bias + factors.bias +
           mine.factors.scale * factors.scale * (*out + mine.offset);
    ++out;
  }
}

ScalarQuantiser::Factors ScalarQuantiser::FactorsOf(Vertex vertex) const {
  if (!factors_inline_) return factors_.data()[vertex];
  Factors factors;
  std::memcpy(&factors, codes_[vertex].last(sizeof factors).data(), sizeof factors);
  return factors;
}

}  // namespace creg
