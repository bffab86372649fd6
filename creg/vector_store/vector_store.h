#ifndef CREG_VECTOR_STORE_VECTOR_STORE_H_
#define CREG_VECTOR_STORE_VECTOR_STORE_H_

#include <atomic>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/rows.h"
#include "creg/vector_store/disk_rows.h"
#include "creg/vector_store/query.h"
#include "creg/vector_store/row_format.h"

namespace creg {

// Vectors in one encoding, in memory or on disk, and the sums that distances are made of. It knows
// no metric.
//
// Invariant: no row is farther than residual() from its upper halves. That makes a distance to the
// upper halves a rigorous bound on the true one.
class VectorStore {
 public:
  explicit VectorStore(const RowFormat& format) : format_(format), rows_(format.stride()) {}

  // The encoding must hold the values. Different threads may write different rows.
  void Write(Vertex vertex, const float* values);

  // Read() and table() are for rows in memory. Fetch() works in both places, and so can fail. It
  // copies the rows to `buffer`, and row i of its result is that of vertices[i].
  void Read(Vertex vertex, float* values) const { format_.Decode(rows_[vertex].data(), values); }
  Table table() const { return format_.TableAt(rows_.data()); }
  absl::StatusOr<Table> Fetch(std::span<const Vertex> vertices,
                              AlignedBuffer<std::byte>& buffer) const;

  // From now on the rows are read from a file.
  void LeaveOnDisk(DiskRows rows) { disk_ = std::move(rows); }
  bool on_disk() const { return disk_.has_value(); }

  // Writes every row again in `encoding`, which must hold it, with position i taken from from[i]
  // if `from` is given. No other thread may be reading. If it fails, nothing has changed.
  absl::Status Rewrite(Encoding encoding, std::span<const uint32_t> from, ThreadTeam& team);

  // A query for `values`, which are in `buffer`.
  Query QueryFor(const float* values, QueryBuffer& buffer) const;

  // `table` comes from table() or Fetch(). On bits, SquaredL2() is the Hamming distance.
  void SquaredL2(const Query& query, const Table& table, const Batch& batch, float* out) const;
  void NegatedDot(const Query& query, const Table& table, const Batch& batch, float* out) const;

  const RowFormat& format() const { return format_; }
  Encoding encoding() const { return format_.encoding(); }
  Rows<std::byte>& rows() { return rows_; }
  const Rows<std::byte>& rows() const { return rows_; }

  // Queries read it while the writer raises it.
  float residual() const { return std::atomic_ref(residual_).load(std::memory_order_relaxed); }
  void set_residual(float residual) {
    std::atomic_ref(residual_).store(residual, std::memory_order_relaxed);
  }

 private:
  // A distance to the upper halves, times `scale`, less `shift`, is at most the true one.
  struct Allowance {
    float scale;
    float shift;
  };

  void RaiseResidual(float residual);
  void ScoreFloats(RowKernel<float> DistanceKernels<float>::*kernel, Allowance allowance,
                   const Query& query, const Table& table, const Batch& batch, float* out) const;
  const DistanceKernels<int16_t>& IntegerKernels() const;

  RowFormat format_;
  Rows<std::byte> rows_;
  std::optional<DiskRows> disk_;
  mutable float residual_ = 0;  // std::atomic_ref needs it mutable even to load it.
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_VECTOR_STORE_H_
