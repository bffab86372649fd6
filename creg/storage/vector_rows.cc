#include "creg/storage/vector_rows.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "creg/base/status_macros.h"
#include "creg/storage/arithmetic.h"

namespace creg {
namespace {

// Covers the rounding of the sums themselves.
constexpr float kRoundingAllowance = 1e-4f;
// Past this share of the bound, the upper halves rule out too few rows to be worth a pass.
constexpr float kMaxAllowance = 0.1f;
constexpr size_t kRowsPerScreen = 64;

float FromHalves(uint16_t upper, int16_t lower) {
  return std::bit_cast<float>((uint32_t{upper} << 16) + static_cast<uint32_t>(lower));
}

}  // namespace

bool Holds(Encoding encoding, std::span<const float> values) {
  if (!IsBytes(encoding)) return true;
  const int32_t offset = encoding == Encoding::kInt8 ? 128 : 0;
  uint32_t lost = 0;
  for (const float value : values) {
    const auto byte = static_cast<uint8_t>(static_cast<uint32_t>(NearestInteger(value)) + offset);
    lost |= static_cast<float>(byte - offset) != value;
  }
  return lost == 0;
}

void VectorRows::Write(Vertex vertex, const float* values) {
  const std::span<std::byte> row = bytes_[vertex];
  const size_t count = dimension_;
  std::ranges::fill(row, std::byte{0});
  if (encoding_ == Encoding::kFloat) {
    std::memcpy(row.data(), values, count * sizeof(float));
  } else if (encoding_ == Encoding::kHalves) {
    auto* const upper = reinterpret_cast<uint16_t*>(row.data());
    uint16_t* const lower = upper + table().width;
    for (size_t i = 0; i < count; ++i) {
      const auto bits = std::bit_cast<uint32_t>(values[i]);
      upper[i] = (bits + 0x8000) >> 16;
      lower[i] = bits;
    }
    const auto squared = SumOver<double>(count, [&](size_t i) {
      const double lacking = values[i] - FromHalves(upper[i], 0);
      return lacking * lacking;
    });
    residual_ = std::max(residual_, static_cast<float>(std::sqrt(squared)));
  } else {
    for (size_t i = 0; i < count; ++i) row[i] = static_cast<std::byte>(NearestInteger(values[i]));
  }
}

void VectorRows::Read(Vertex vertex, float* values) const {
  const std::byte* const row = bytes_[vertex].data();
  const size_t count = dimension_;
  if (encoding_ == Encoding::kFloat) {
    std::memcpy(values, row, count * sizeof(float));
  } else if (encoding_ == Encoding::kHalves) {
    const auto* const upper = reinterpret_cast<const uint16_t*>(row);
    const auto* const lower = reinterpret_cast<const int16_t*>(upper + table().width);
    for (size_t i = 0; i < count; ++i) values[i] = FromHalves(upper[i], lower[i]);
  } else if (encoding_ == Encoding::kUint8) {
    std::copy_n(reinterpret_cast<const uint8_t*>(row), count, values);
  } else {
    std::copy_n(reinterpret_cast<const int8_t*>(row), count, values);
  }
}

absl::Status VectorRows::Recode(Encoding encoding) {
  if (encoding == encoding_) return absl::OkStatus();
  std::vector<float> values(dimension_);
  if (StrideFor(dimension_, encoding) == bytes_.width()) {  // In place, or the peak would double.
    const Encoding old = encoding_;
    for (Vertex vertex = 0; vertex < bytes_.size(); ++vertex) {
      encoding_ = old;
      Read(vertex, values.data());
      encoding_ = encoding;
      Write(vertex, values.data());
    }
    encoding_ = encoding;
    return absl::OkStatus();
  }
  VectorRows recoded(dimension_, encoding);
  CREG_RETURN_IF_ERROR(recoded.bytes_.Reserve(bytes_.size()));
  recoded.bytes_.Resize(bytes_.size());
  for (Vertex vertex = 0; vertex < bytes_.size(); ++vertex) {
    Read(vertex, values.data());
    recoded.Write(vertex, values.data());
  }
  *this = std::move(recoded);
  return absl::OkStatus();
}

Query VectorRows::QueryFor(const float* values, QueryBuffer& buffer) const {
  Query query(values);
  if (IsBytes(encoding_) && Holds(encoding_, {values, dimension_})) {
    int16_t* const integers = buffer.integers.For(dimension_);
    std::transform(values, values + dimension_, integers,
                   [](float value) { return static_cast<int16_t>(NearestInteger(value)); });
    query.integers = integers;
  }
  return query;
}

void VectorRows::SquaredL2(const Query& query, const Batch& batch, float* out) const {
  if (query.integers != nullptr) {
    return IntegerKernels().squared_l2(query.integers, table(), batch, out);
  }
  // By the triangle inequality, for every distance above the bound.
  const float ratio = 1 + residual_ / std::sqrt(batch.bound);
  Score(&DistanceKernels<float>::squared_l2, {1 / (ratio * ratio + kRoundingAllowance), 0}, query,
        batch, out);
}

void VectorRows::NegatedDot(const Query& query, const Batch& batch, float* out) const {
  if (query.integers != nullptr) {
    return IntegerKernels().negated_dot(query.integers, table(), batch, out);
  }
  // By the Cauchy-Schwarz inequality.
  const float shift = query.norm * residual_ + kRoundingAllowance * std::abs(batch.bound);
  Score(&DistanceKernels<float>::negated_dot, {1, shift}, query, batch, out);
}

// Most rows are too far, and their upper halves prove it: only the others are read whole.
void VectorRows::Score(RowKernel<float> DistanceKernels<float>::*kernel, Allowance allowance,
                       const Query& query, const Batch& batch, float* out) const {
  const RowKernels& kernels = ActiveRowKernels();
  const RowKernel<float> exact = kernels.exact[static_cast<int>(encoding_)].*kernel;
  const float bound = batch.bound;
  const float widened = (bound + allowance.shift) / allowance.scale;
  if (encoding_ != Encoding::kHalves || !(widened - bound < kMaxAllowance * std::abs(bound))) {
    return exact(query.values, table(), batch, out);
  }
  (kernels.upper_halves.*kernel)(query.values, table(),
                                 {batch.rows, widened, batch.upcoming, batch.fetched}, out);
  for (size_t first = 0; first < batch.rows.size(); first += kRowsPerScreen) {
    uint32_t places[kRowsPerScreen];
    Vertex near[kRowsPerScreen];
    float distances[kRowsPerScreen];
    size_t count = 0;
    for (size_t i = first; i < std::min(first + kRowsPerScreen, batch.rows.size()); ++i) {
      places[count] = i;
      near[count] = batch.rows[i];
      count += out[i] <= widened;
      out[i] = std::max(bound, out[i] * allowance.scale - allowance.shift);
    }
    if (count == 0) continue;
    exact(query.values, table(), {{near, count}, bound}, distances);
    for (size_t i = 0; i < count; ++i) out[places[i]] = distances[i];
  }
}

const DistanceKernels<int16_t>& VectorRows::IntegerKernels() const {
  return encoding_ == Encoding::kUint8 ? ActiveRowKernels().uint8 : ActiveRowKernels().int8;
}

Table VectorRows::table() const {
  const size_t stride = bytes_.width();
  return {bytes_.data(), stride, IsBytes(encoding_) ? stride : stride / sizeof(float)};
}

}  // namespace creg
