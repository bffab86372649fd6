#include "creg/storage/space.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/storage/arithmetic.h"

namespace creg {
namespace {

// Below this, 1 - dot has lost most of its digits.
constexpr float kCosineCancellation = 1e-3f;

// Leaves room to widen a distance by eps without reaching infinity.
constexpr float kMaxCustomDistance = 1e36f;

bool IsUsable(float component) { return std::abs(component) <= kMaxComponent; }

double NormOf(const float* values, size_t count) {
  return std::sqrt(SumOver<double>(count, [&](size_t i) { return double{values[i]} * values[i]; }));
}

}  // namespace

Space::Space(size_t dimension, Metric metric, DistanceFunction custom)
    : dimension_(dimension),
      metric_(metric),
      custom_(std::move(custom)),
      vectors_(dimension, Encoding::kFloat),
      codes_({dimension, metric, 0}) {}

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

absl::Status Space::Reserve(size_t size) {
  CREG_RETURN_IF_ERROR(vectors_.bytes().Reserve(size));
  return codes_.Reserve(size);
}

void Space::AppendPrepared(const float* values) {
  vectors_.bytes().Append();
  vectors_.Write(size() - 1, values);
  codes_.Append(values);
}

void Space::Permute(size_t first, std::span<const Vertex> order) {
  vectors_.bytes().Permute(first, order);
  codes_.Permute(first, order);
}

void Space::Remove(Vertex vertex) {
  vectors_.bytes().Remove(vertex);
  codes_.Remove(vertex);
}

Query Space::PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const {
  return Complete(Arrange(vector, buffer), buffer);
}

Query Space::QueryOf(Vertex vertex, QueryBuffer& buffer) const {
  float* const values = buffer.values.For(dimension_);
  vectors_.Read(vertex, values);
  return Complete(values, buffer);
}

const float* Space::Arrange(std::span<const float> vector, QueryBuffer& buffer) const {
  float* const values = buffer.values.For(dimension_);
  if (reordered_) {
    for (size_t i = 0; i < dimension_; ++i) values[i] = vector[order_.data()[i]];
  } else {
    std::ranges::copy(vector, values);
  }
  const double norm = metric_ == Metric::kCosine ? NormOf(values, dimension_) : 0;
  if (norm == 0) return values;
  const double scale = 1 / norm;
  for (size_t i = 0; i < dimension_; ++i) values[i] = static_cast<float>(values[i] * scale);
  return values;
}

Query Space::Complete(const float* values, QueryBuffer& buffer) const {
  Query query = vectors_.QueryFor(values, buffer);
  if (metric_ == Metric::kCosine) query.norm = 1;
  if (metric_ == Metric::kInnerProduct) query.norm = static_cast<float>(NormOf(values, dimension_));
  return query;
}

void Space::Score(const Query& query, const Batch& batch, float* out) const {
  switch (metric_) {
    case Metric::kL2:
      return vectors_.SquaredL2(query, batch, out);
    case Metric::kInnerProduct:
      return vectors_.NegatedDot(query, batch, out);
    case Metric::kCosine:
      return ScoreCosine(query, batch, out);
    case Metric::kCustom:
      return ScoreCustom(query, batch, out);
  }
}

float Space::Distance(const Query& query, Vertex vertex) const {
  float distance;
  Score(query, {{&vertex, 1}}, &distance);
  return distance;
}

float Space::Between(Vertex a, Vertex b) const {
  if (vectors_.encoding() == Encoding::kFloat) return Distance(row(a), b);
  thread_local QueryBuffer buffer;
  return Distance(QueryOf(a, buffer), b);
}

void Space::ScoreCosine(const Query& query, const Batch& batch, float* out) const {
  // A little wider, so that adding 1 cannot round a distance back below the bound.
  const float bound = std::max(batch.bound, kCosineCancellation) - 1 + 1e-6f;
  vectors_.NegatedDot(query, {batch.rows, bound, batch.upcoming, batch.fetched}, out);
  for (size_t i = 0; i < batch.rows.size(); ++i) {
    out[i] += 1;
    if (out[i] >= kCosineCancellation) continue;
    // The same value for unit vectors, but never negative, and exactly 0 for a copy.
    vectors_.SquaredL2(query, {batch.rows.subspan(i, 1)}, out + i);
    out[i] /= 2;
  }
}

void Space::ScoreCustom(const Query& query, const Batch& batch, float* out) const {
  for (const Vertex vertex : batch.rows) {
    const float distance = custom_({query.values, dimension_}, {row(vertex), dimension_});
    *out++ = std::isnan(distance) ? kMaxCustomDistance
                                  : std::clamp(distance, -kMaxCustomDistance, kMaxCustomDistance);
  }
}

Space::Layout Space::layout() const {
  return {vectors_.encoding(), vectors_.residual(), reordered_, codes_.bits()};
}

void Space::StartWith(const Layout& layout) {
  vectors_ = VectorRows(dimension_, layout.encoding);
  vectors_.set_residual(layout.residual);
  reordered_ = layout.reordered;
  codes_ = CodeRows({dimension_, metric_, layout.code_bits});
}

bool Space::HasValidOrder() const {
  std::vector<bool> seen(order_.size());
  for (const uint32_t given : std::span(order_.data(), order_.size())) {
    if (given >= seen.size() || seen[given]) return false;
    seen[given] = true;
  }
  return true;
}

}  // namespace creg
