#ifndef CREG_STORAGE_VECTOR_ROWS_H_
#define CREG_STORAGE_VECTOR_ROWS_H_

#include <cstddef>
#include <span>

#include "absl/status/status.h"
#include "creg/kernels/row_kernels.h"
#include "creg/storage/query.h"
#include "creg/storage/rows.h"

namespace creg {

inline bool IsBytes(Encoding encoding) {
  return encoding == Encoding::kUint8 || encoding == Encoding::kInt8;
}

// Whether `encoding` holds all of `values` without loss.
bool Holds(Encoding encoding, std::span<const float> values);

// Vectors stored without loss, in one encoding, and their exact distances to a query.
class VectorRows {
 public:
  static size_t StrideFor(size_t dimension, Encoding encoding) {
    return RoundUp(dimension * (IsBytes(encoding) ? 1 : sizeof(float)), kCacheLineBytes);
  }

  VectorRows(size_t dimension, Encoding encoding)
      : dimension_(dimension), encoding_(encoding), bytes_(StrideFor(dimension, encoding)) {}

  // Both take `dimension` values. The encoding must hold them.
  void Write(Vertex vertex, const float* values);
  void Read(Vertex vertex, float* values) const;

  // The encoding must hold every row. Nothing changes on failure.
  absl::Status Recode(Encoding encoding);

  // A query for `values`, which are in `buffer`.
  Query QueryFor(const float* values, QueryBuffer& buffer) const;

  void SquaredL2(const Query& query, const Batch& batch, float* out) const;
  void NegatedDot(const Query& query, const Batch& batch, float* out) const;

  Encoding encoding() const { return encoding_; }
  Rows<std::byte>& bytes() { return bytes_; }
  const Rows<std::byte>& bytes() const { return bytes_; }

  // No row is farther than this from its upper halves.
  float residual() const { return residual_; }
  void set_residual(float residual) { residual_ = residual; }

 private:
  // A distance to the upper halves, times `scale`, less `shift`, is at most the true one.
  struct Allowance {
    float scale;
    float shift;
  };

  void Score(RowKernel<float> DistanceKernels<float>::*kernel, Allowance allowance,
             const Query& query, const Batch& batch, float* out) const;
  const DistanceKernels<int16_t>& IntegerKernels() const;
  Table table() const;

  size_t dimension_;
  Encoding encoding_;
  Rows<std::byte> bytes_;
  float residual_ = 0;
};

}  // namespace creg

#endif  // CREG_STORAGE_VECTOR_ROWS_H_
