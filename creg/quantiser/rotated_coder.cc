#include "creg/quantiser/rotated_coder.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numbers>
#include <numeric>

#include "creg/base/quantile.h"
#include "creg/base/random.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

// What the projection drops of two neighbours is partly the same, so only about this share of a
// stored vector's residual adds to their distance. A query's adds the same to all its estimates. It
// counts in full, since the rerank takes estimates that are too low for a sign of noise.
constexpr float kResidualShare = 0.5f;

// A query is foreign if the projection drops so many times the usual share of it, and more than the
// matrix's rounding could feign.
constexpr float kUnusual = 4;
constexpr float kNegligibleShare = 0.02f;

Packing PackingOf(uint32_t bits) {
  return bits == 2 ? Packing::kTwoBits : bits == 4 ? Packing::kFourBits : Packing::kSevenBits;
}

// Codes are unsigned, and this level stands for 0.
float MiddleLevel(uint32_t bits) { return static_cast<float>((1 << bits) - 1) / 2; }

// For 4 and 16 levels, the step of the best uniform quantiser of a normal variable (Max,
// "Quantizing for minimum distortion", 1960). With 128, nothing needs to be clipped.
float StepFor(uint32_t bits, std::span<const float> values, float squared_length) {
  if (bits == 7) {
    return LargestSize(values.size(), [&](size_t i) { return values[i]; }) / MiddleLevel(bits);
  }
  const float deviation = std::sqrt(squared_length / static_cast<float>(values.size()));
  return std::max(kTiny, deviation * (bits == 2 ? 0.996f : 0.335f));
}

// Puts `values` into one plane of `code`, and returns their product with the centred levels.
float WritePlane(std::span<const float> values, float step, uint32_t bits, size_t plane,
                 std::byte* __restrict code) {
  const float middle = MiddleLevel(bits);
  const float per_step = 1 / step;
  const int32_t top = (1 << bits) - 1;
  const auto level = [&](size_t i) {
    return std::min(std::max(NearestInteger(values[i] * per_step + middle), 0), top);
  };
  const auto shift = static_cast<int>(plane * bits);
  for (size_t i = 0; i < values.size(); ++i) code[i] |= static_cast<std::byte>(level(i) << shift);
  return SumOver<float>(
      values.size(), [&](size_t i) { return values[i] * (static_cast<float>(level(i)) - middle); });
}

// Returns the sum of the levels.
int32_t WriteLevels(std::span<const float> values, float step, int8_t* __restrict levels) {
  const float per_step = 1 / step;
  int32_t sum = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    levels[i] = static_cast<int8_t>(NearestInteger(values[i] * per_step));
    sum += levels[i];
  }
  return sum;
}

float StepOfLevels(std::span<const float> values) {
  return LargestSize(values.size(), [&](size_t i) { return values[i]; }) / 127;
}

// Each round turns random pairs of rows by 45 degrees, which doubles the axes that a row mixes.
void RotateAtRandom(size_t dimension, std::vector<float>& rows) {
  std::vector<size_t> order(rows.size() / dimension);
  std::iota(order.begin(), order.end(), 0);
  Random random(0);
  for (size_t rounds = 2 * std::bit_width(order.size()); rounds > 0; --rounds) {
    random.Shuffle(order);
    for (size_t pair = 0; pair + 1 < order.size(); pair += 2) {
      float* const a = &rows[order[pair] * dimension];
      float* const b = &rows[order[pair + 1] * dimension];
      for (size_t j = 0; j < dimension; ++j) {
        const float sum = (a[j] + b[j]) / std::numbers::sqrt2_v<float>;
        b[j] = (a[j] - b[j]) / std::numbers::sqrt2_v<float>;
        a[j] = sum;
      }
    }
  }
}

}  // namespace

RotatedCoder::RotatedCoder(const Shape& shape)
    : shape_(shape),
      packing_(PackingOf(shape.bits)),
      plane_length_(RoundUp(shape.components, PlanesOf(packing_)) / PlanesOf(packing_)),
      center_(shape.dimension + 1),
      matrix_(RoundUp(shape.dimension + sizeof(CodeFactors), kCacheLineBytes)),
      matrix_rows_(shape.components) {
  std::iota(matrix_rows_.begin(), matrix_rows_.end(), 0);
}

absl::Status RotatedCoder::Fit(const PrincipalAxes& axes, std::span<const float> sample) {
  const size_t dimension = shape_.dimension;
  CREG_RETURN_IF_ERROR(center_.Allocate(1));
  CREG_RETURN_IF_ERROR(matrix_.Allocate(shape_.components));
  std::ranges::copy(axes.center, center_.data());
  std::vector<float> rows(axes.axes.data(), axes.axes.data() + shape_.components * dimension);
  RotateAtRandom(dimension, rows);
  for (size_t i = 0; i < shape_.components; ++i) {
    const std::span<const float> row(&rows[i * dimension], dimension);
    const std::span<std::byte> code = matrix_[i];
    std::ranges::fill(code, std::byte{0});
    const float step = StepFor(7, row, 1);
    WritePlane(row, step, 7, 0, code.data());
    // The kernels negate their products.
    const CodeFactors factors = {-step, 0};
    std::memcpy(code.last(sizeof factors).data(), &factors, sizeof factors);
  }
  std::vector<float> shares;
  for (size_t start = 0; start < sample.size(); start += dimension) {
    shares.push_back(ProjectQuery(&sample[start]).dropped_share());
  }
  center_[0].back() = Percentile(shares, 98);
  return absl::OkStatus();
}

RotatedCoder::Projected RotatedCoder::Project(const float* values, bool centred) const {
  thread_local AlignedBuffer<float> centred_buffer;
  thread_local AlignedBuffer<int8_t> levels_buffer;
  thread_local AlignedBuffer<float> projected_buffer;
  const size_t dimension = shape_.dimension;
  if (centred) {
    float* const differences = centred_buffer.For(dimension);
    const float* const center = center_.data();
    for (size_t i = 0; i < dimension; ++i) differences[i] = values[i] - center[i];
    values = differences;
  }
  int8_t* const levels = levels_buffer.For(matrix_.width());
  std::fill(levels + dimension, levels + matrix_.width(), 0);
  const float step = StepOfLevels({values, dimension});
  const auto sum = static_cast<float>(WriteLevels({values, dimension}, step, levels));

  float* const projected = projected_buffer.For(shape_.components);
  ActiveCodeKernels()[static_cast<size_t>(Packing::kSevenBits)](
      {levels, {step, 0}, MiddleLevel(7) * sum},
      {matrix_.data(), matrix_.width() / kCacheLineBytes, nullptr},
      {.rows = matrix_rows_, .fetched = true}, projected);
  const float kept = DotOf(projected, projected, shape_.components);
  const bool drops = shape_.components < dimension;
  return {projected, kept, drops ? std::max(0.0f, DotOf(values, values, dimension) - kept) : 0};
}

// One vector's part of an L2 or a cosine distance, apart from the product.
float RotatedCoder::BiasOf(float squared_length, const float* values) const {
  if (shape_.metric == Metric::kL2) return squared_length;
  return squared_length / 2 + ShortfallOf(values, shape_.dimension);
}

CodeFactors RotatedCoder::Encode(const float* values, std::span<std::byte> code) const {
  const Projected projected = Project(values, /*centred=*/true);
  const float step =
      StepFor(shape_.bits, {projected.components, shape_.components}, projected.squared_length);
  float product = 0;
  for (size_t plane = 0; plane < PlanesOf(packing_); ++plane) {
    product += WritePlane({projected.components + plane * plane_length_, plane_length_}, step,
                          shape_.bits, plane, code.data());
  }
  const float scale = product > 0 ? projected.squared_length / product : 0;
  if (shape_.metric == Metric::kInnerProduct) return {scale, 0};
  // A vector that lies off the axes would otherwise seem far even from itself.
  const float whole = projected.squared_length + projected.squared_residual;
  const float residual = std::min(projected.squared_residual, usual_share() * whole);
  const float length = projected.squared_length + kResidualShare * residual;
  return {shape_.metric == Metric::kL2 ? 2 * scale : scale, BiasOf(length, values)};
}

CodedQuery RotatedCoder::Prepare(const float* values, QueryBuffer& buffer) const {
  const bool product = shape_.metric == Metric::kInnerProduct;
  const Projected projected = ProjectQuery(values);
  const float step = StepOfLevels({projected.components, shape_.components});
  const size_t positions = RoundUp(plane_length_, kCacheLineBytes) * PlanesOf(packing_);
  int8_t* const levels = buffer.bytes.For(positions);
  std::fill_n(levels, positions, 0);
  int32_t sum = 0;
  for (size_t plane = 0; plane < PlanesOf(packing_); ++plane) {
    for (size_t byte = 0; byte < plane_length_; byte += kCacheLineBytes) {
      const std::span run(projected.components + plane * plane_length_ + byte,
                          std::min(kCacheLineBytes, plane_length_ - byte));
      sum += WriteLevels(run, step, levels + LevelPosition(packing_, byte, plane));
    }
  }
  const float bias = product
                         ? -DotOf(values, center_.data(), shape_.dimension)
                         : BiasOf(projected.squared_length + projected.squared_residual, values);
  const float most_dropped =
      std::min(kUnusual * usual_share() + kNegligibleShare, (1 + usual_share()) / 2);
  return {.levels = levels,
          .factors = {step, bias},
          .offset = MiddleLevel(shape_.bits) * static_cast<float>(sum),
          .foreign = projected.dropped_share() > most_dropped};
}

bool RotatedCoder::HasFiniteFit() const {
  return IsFinite(center_) && std::ranges::all_of(matrix_rows_, [&](uint32_t row) {
           CodeFactors factors;
           std::memcpy(&factors, matrix_[row].last(sizeof factors).data(), sizeof factors);
           return std::abs(factors.scale) <= 1 && factors.bias == 0;
         });
}

void RotatedCoder::ListTables(std::vector<NamedTable>& tables) {
  tables.push_back({"code_center", &center_, 1});
  tables.push_back({"code_matrix", &matrix_, shape_.components});
}

}  // namespace creg
