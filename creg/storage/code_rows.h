#ifndef CREG_STORAGE_CODE_ROWS_H_
#define CREG_STORAGE_CODE_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "absl/status/status.h"
#include "creg/kernels/row_kernels.h"
#include "creg/metric.h"
#include "creg/storage/query.h"
#include "creg/storage/rows.h"

namespace creg {

// Short, lossy codes of vectors, and estimates of their distances to a query. Component j of a
// vector is about center[j] + spread[j] * scale * code[j]. Each dimension has its own spread and
// each vector its own scale, so neither a wide dimension nor an outlier coarsens the others.
class CodeRows {
 public:
  struct Shape {
    size_t dimension;
    Metric metric;
    uint32_t bits;  // Per component: 8 or 4. With 0 there are no codes.
  };

  // A vector's part in the estimate: bias + scale * (the integer dot product).
  struct Factors {
    float scale;
    float bias;
  };

  struct CodedQuery {
    const int16_t* levels;
    Factors factors;
    float offset;  // Of the dot product: 4-bit codes are stored unsigned.
  };

  explicit CodeRows(const Shape& shape);

  // Fits the centres and spreads to `sample`, whole vectors back to back. No row is there yet.
  absl::Status Train(std::span<const float> sample);

  absl::Status Reserve(size_t size);
  // Needs room from Reserve(). Returns the squared distance between the vector and its code.
  float Append(const float* values);
  void Permute(size_t first, std::span<const Vertex> order);
  void Remove(Vertex vertex);

  CodedQuery Prepare(const float* values, QueryBuffer& buffer) const;
  void Estimate(const CodedQuery& query, const Batch& batch, float* out) const;

  bool HasFiniteFit() const;
  uint32_t bits() const { return shape_.bits; }

  // Calls visit(table, rows) on each table that a file stores for `size` vectors.
  void ForEachTable(size_t size, const auto& visit) {
    if (bits() == 0) return;
    visit(fit_, 2);
    visit(codes_, size);
    if (!factors_inline_) visit(factors_, size);
  }

 private:
  const float* center() const { return fit_[0].data(); }
  const float* spread() const { return fit_[1].data(); }
  Factors FactorsOf(Vertex vertex) const;

  Shape shape_;
  Rows<float> fit_;
  Rows<std::byte> codes_;
  // The factors end a row whose padding has room for them, which spares a cache miss.
  bool factors_inline_;
  Rows<Factors> factors_{1};
};

}  // namespace creg

#endif  // CREG_STORAGE_CODE_ROWS_H_
