#include "creg/storage/space.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace creg {
namespace {

// Below this, 1 - dot has lost most of its digits.
constexpr float kCosineCancellation = 1e-3f;

// Leaves room to widen a distance by eps without reaching infinity.
constexpr float kMaxCustomDistance = 1e36f;

bool IsUsable(float component) { return std::abs(component) <= kMaxComponent; }

double SquaredNorm(std::span<const float> vector) {
  constexpr size_t kChains = 8;  // Independent sums, which the compiler can vectorise.
  double sums[kChains] = {};
  size_t i = 0;
  for (; i + kChains <= vector.size(); i += kChains) {
    for (size_t j = 0; j < kChains; ++j) sums[j] += double{vector[i + j]} * vector[i + j];
  }
  double total = 0;
  for (; i < vector.size(); ++i) total += double{vector[i]} * vector[i];
  for (const double sum : sums) total += sum;
  return total;
}

}  // namespace

absl::Status Space::Check(std::span<const float> vector) const {
  if (vector.size() != dimension_) {
    return absl::InvalidArgumentError(absl::StrCat("the vector has ", vector.size(),
                                                   " dimensions, and the index has ", dimension_));
  }
  uint32_t unusable = 0;
  for (const float component : vector) unusable += !IsUsable(component);
  if (unusable == 0) return absl::OkStatus();
  const auto bad = std::ranges::find_if_not(vector, IsUsable);
  return absl::InvalidArgumentError(absl::StrCat("component ", bad - vector.begin(), " is ", *bad,
                                                 "; it must be finite and at most ", kMaxComponent,
                                                 " in size"));
}

const float* Space::PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const {
  float* row = buffer.Resize(rows_.width());
  ToRow(vector, row);
  return row;
}

void Space::ToRow(std::span<const float> vector, float* row) const {
  std::fill(std::copy(vector.begin(), vector.end(), row), row + rows_.width(), 0.0f);
  for (size_t i = 0; i < order_.size(); ++i) row[i] = vector[order_[i]];
  if (metric_ != Metric::kCosine) return;
  const double squared_norm = SquaredNorm(vector);
  if (squared_norm == 0) return;
  const double scale = 1 / std::sqrt(squared_norm);
  for (size_t i = 0; i < dimension_; ++i) row[i] = static_cast<float>(row[i] * scale);
}

void Space::ReorderDimensions(std::vector<uint32_t> order) {
  order_ = std::move(order);
  std::vector<float> given(dimension_);
  for (size_t vertex = 0; vertex < size(); ++vertex) {
    float* const row = rows_[vertex].data();
    std::copy_n(row, dimension_, given.begin());
    for (size_t i = 0; i < dimension_; ++i) row[i] = given[order_[i]];
  }
}

void Space::Score(const float* query, std::span<const Vertex> vertices, float bound,
                  float* out) const {
  const FloatRows rows = {rows_.data(), rows_.width()};
  switch (metric_) {
    case Metric::kL2:
      return ActiveFloatKernels().squared_l2(query, rows, vertices, bound, out);
    case Metric::kInnerProduct:
      return ActiveFloatKernels().negated_dot(query, rows, vertices, out);
    case Metric::kCosine:
      return ScoreCosine(query, vertices, out);
    case Metric::kCustom:
      return ScoreCustom(query, vertices, out);
  }
}

void Space::ScoreCosine(const float* query, std::span<const Vertex> vertices, float* out) const {
  const FloatRows rows = {rows_.data(), rows_.width()};
  const FloatKernels& kernels = ActiveFloatKernels();
  kernels.negated_dot(query, rows, vertices, out);
  for (size_t i = 0; i < vertices.size(); ++i) {
    out[i] += 1;
    if (out[i] >= kCosineCancellation) continue;
    // The same value for unit vectors, but never negative, and exactly 0 for a copy.
    kernels.squared_l2(query, rows, vertices.subspan(i, 1), kUnbounded, out + i);
    out[i] /= 2;
  }
}

void Space::ScoreCustom(const float* query, std::span<const Vertex> vertices, float* out) const {
  for (const Vertex vertex : vertices) {
    const float distance = custom_({query, dimension_}, {row(vertex), dimension_});
    *out++ = std::isnan(distance) ? kMaxCustomDistance
                                  : std::clamp(distance, -kMaxCustomDistance, kMaxCustomDistance);
  }
}

}  // namespace creg
