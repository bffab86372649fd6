#include "creg/vector_store/vector_store.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "creg/base/arithmetic.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

// This covers the rounding of the sums themselves, which is some units in float32's last place.
constexpr float kRoundingAllowance = 1e-4f;
// Past this share of the bound, the upper halves rule out too few rows to be worth a pass. It is a
// rough choice: on ordinary data the allowance is near 2^-8, far below it.
constexpr float kMaxAllowance = 0.1f;
constexpr size_t kRowsPerScreen = 64;
constexpr size_t kRowsPerTask = 1024;

}  // namespace

void VectorStore::Write(Vertex vertex, const float* values) {
  RaiseResidual(format_.Encode(values, rows_[vertex].data()));
}

void VectorStore::RaiseResidual(float residual) {
  const std::atomic_ref shared(residual_);
  for (float known = shared.load(std::memory_order_relaxed); residual > known;) {
    if (shared.compare_exchange_weak(known, residual, std::memory_order_relaxed)) return;
  }
}

absl::StatusOr<Table> VectorStore::Fetch(std::span<const Vertex> vertices,
                                         AlignedBuffer<std::byte>& buffer) const {
  const size_t stride = format_.stride();
  std::byte* const copy = buffer.For(vertices.size() * stride);
  if (disk_) {
    CREG_RETURN_IF_ERROR(disk_->Read(vertices, copy));
  } else {
    for (size_t i = 0; i < vertices.size(); ++i) {
      std::memcpy(copy + i * stride, rows_[vertices[i]].data(), stride);
    }
  }
  return format_.TableAt(copy);
}

absl::Status VectorStore::Rewrite(Encoding encoding, std::span<const uint32_t> from,
                                  ThreadTeam& team) {
  const RowFormat format(format_.dimension(), encoding);
  const bool in_place = format.stride() == format_.stride();  // That spares a second copy.
  Rows<std::byte> other(format.stride());
  if (!in_place) CREG_RETURN_IF_ERROR(other.Allocate(rows_.size()));
  Rows<std::byte>& target = in_place ? rows_ : other;

  residual_ = 0;
  team.ForEachRange(rows_.size(), kRowsPerTask, [&](size_t begin, size_t end) {
    std::vector<float> values(format.dimension());
    std::vector<float> reordered(from.size());
    for (size_t vertex = begin; vertex < end; ++vertex) {
      Read(vertex, values.data());
      for (size_t i = 0; i < from.size(); ++i) reordered[i] = values[from[i]];
      const float* const row = from.empty() ? values.data() : reordered.data();
      RaiseResidual(format.Encode(row, target[vertex].data()));
    }
  });
  if (!in_place) rows_ = std::move(other);
  format_ = format;
  return absl::OkStatus();
}

Query VectorStore::QueryFor(const float* values, QueryBuffer& buffer) const {
  const size_t dimension = format_.dimension();
  Query query(values);
  if (encoding() == Encoding::kBits) {
    uint64_t* const bits = buffer.bits.For(format_.stride() / sizeof(uint64_t));
    format_.Encode(values, reinterpret_cast<std::byte*>(bits));
    query.bits = bits;
  } else if (IsBytes(encoding()) && Holds(encoding(), {values, dimension})) {
    int16_t* const integers = buffer.integers.For(dimension);
    std::transform(values, values + dimension, integers,
                   [](float value) { return static_cast<int16_t>(NearestInteger(value)); });
    query.integers = integers;
  }
  return query;
}

void VectorStore::SquaredL2(const Query& query, const Table& table, const Batch& batch,
                            float* out) const {
  if (query.integers != nullptr) {
    return IntegerKernels().squared_l2(query.integers, table, batch, out);
  }
  if (query.bits != nullptr) return ActiveRowKernels().hamming(query.bits, table, batch, out);
  // By the triangle inequality, this holds for every distance above the bound.
  const float ratio = 1 + residual() / std::sqrt(batch.bound);
  ScoreFloats(&DistanceKernels<float>::squared_l2, {1 / (ratio * ratio + kRoundingAllowance), 0},
              query, table, batch, out);
}

void VectorStore::NegatedDot(const Query& query, const Table& table, const Batch& batch,
                             float* out) const {
  if (query.integers != nullptr) {
    return IntegerKernels().negated_dot(query.integers, table, batch, out);
  }
  // This follows from the Cauchy-Schwarz inequality.
  const float shift = query.length * residual() + kRoundingAllowance * std::abs(batch.bound);
  ScoreFloats(&DistanceKernels<float>::negated_dot, {1, shift}, query, table, batch, out);
}

// Most rows are too far, and their upper halves prove it. Only the others are read whole.
void VectorStore::ScoreFloats(RowKernel<float> DistanceKernels<float>::*kernel, Allowance allowance,
                              const Query& query, const Table& table, const Batch& batch,
                              float* out) const {
  const RowKernels& kernels = ActiveRowKernels();
  const RowKernel<float> exact = kernels.exact[static_cast<int>(encoding())].*kernel;
  const float bound = batch.bound;
  const float widened = (bound + allowance.shift) / allowance.scale;
  if (encoding() != Encoding::kHalves || !(widened - bound < kMaxAllowance * std::abs(bound))) {
    return exact(query.values, table, batch, out);
  }
  (kernels.upper_halves.*kernel)(query.values, table,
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
    exact(query.values, table, {{near, count}, bound}, distances);
    for (size_t i = 0; i < count; ++i) out[places[i]] = distances[i];
  }
}

const DistanceKernels<int16_t>& VectorStore::IntegerKernels() const {
  return encoding() == Encoding::kUint8 ? ActiveRowKernels().uint8 : ActiveRowKernels().int8;
}

}  // namespace creg
