#include "creg/transform/transform.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "creg/base/arithmetic.h"
#include "creg/base/status_macros.h"

namespace creg {

double LengthOf(const float* values, size_t count) {
  return std::sqrt(SumOver<double>(count, [&](size_t i) { return double{values[i]} * values[i]; }));
}

float Normalize(float* values, size_t count) {
  const double length = LengthOf(values, count);
  if (length == 0) return 0;
  const double scale = 1 / length;
  for (size_t i = 0; i < count; ++i) values[i] = static_cast<float>(values[i] * scale);
  return static_cast<float>(length);
}

float Transform::Apply(std::span<const float> given, float* transformed) const {
  if (steps_.reorder) {
    const uint32_t* const order = order_.data();
    for (size_t i = 0; i < dimension_; ++i) transformed[i] = given[order[i]];
  } else {
    std::ranges::copy(given, transformed);
  }
  return steps_.normalize ? Normalize(transformed, dimension_) : 1;
}

void Transform::Invert(const float* transformed, float length, std::span<float> given) const {
  const float scale = steps_.normalize ? length : 1;
  for (size_t i = 0; i < dimension_; ++i) {
    given[steps_.reorder ? order_.data()[i] : i] = transformed[i] * scale;
  }
}

absl::Status Transform::Reorder(std::span<const uint32_t> from) {
  std::vector<uint32_t> order(from.begin(), from.end());
  if (steps_.reorder) {
    for (uint32_t& position : order) position = order_.data()[position];
  }
  CREG_RETURN_IF_ERROR(order_.Allocate(dimension_));
  std::ranges::copy(order, order_.data());
  steps_.reorder = true;
  return absl::OkStatus();
}

bool Transform::IsValid() const {
  std::vector<bool> seen(order_.size());
  for (const uint32_t given : std::span(order_.data(), order_.size())) {
    if (given >= seen.size() || seen[given]) return false;
    seen[given] = true;
  }
  return true;
}

void Transform::ListTables(std::vector<NamedTable>& tables) {
  if (steps_.reorder) tables.push_back({"dimension_order", &order_, dimension_});
}

std::vector<uint32_t> WidestDimensionsFirst(std::span<const float> sample, size_t dimension) {
  std::vector<double> spread(dimension);
  for (size_t i = dimension; i < sample.size(); ++i) {
    const double difference = sample[i] - sample[i - dimension];
    spread[i % dimension] += difference * difference;
  }
  std::vector<uint32_t> positions(dimension);
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::stable_sort(positions, std::greater(), [&](uint32_t j) { return spread[j]; });
  return positions;
}

}  // namespace creg
