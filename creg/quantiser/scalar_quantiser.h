#ifndef CREG_QUANTISER_SCALAR_QUANTISER_H_
#define CREG_QUANTISER_SCALAR_QUANTISER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/base/rows.h"
#include "creg/kernels/row_kernels.h"
#include "creg/metric.h"
#include "creg/vector_store/query.h"

namespace creg {

// Short, lossy codes of vectors, and estimates of their distances to a query.
//
// Invariant: component j of a vector is about center[j] + spread[j] * scale * code[j]. Each
// dimension has its own spread and each vector its own scale, so neither a wide dimension nor an
// outlier coarsens the others. The centres and spreads never change once a vector is encoded.
class ScalarQuantiser {
 public:
  struct Shape {
    size_t dimension;
    Metric metric;
    uint32_t bits;  // A component has 8 or 4.
  };

  // A vector's part in the estimate: bias + scale * (the integer dot product).
  struct Factors {
    float scale;
    float bias;
  };

  struct CodedQuery {
    const int16_t* levels;
    Factors factors;
    float offset;  // It is added to the dot product, because 4-bit codes are stored unsigned.
  };

  explicit ScalarQuantiser(const Shape& shape);

  // Fits the centres and spreads to `sample`, which is one or more whole vectors back to back.
  absl::Status Fit(std::span<const float> sample);

  // Makes rows for `size` vectors in all.
  absl::Status Allocate(size_t size);

  // Returns the squared distance between the vector and its code. Different threads may encode
  // different rows.
  float Encode(Vertex vertex, const float* values);

  CodedQuery Prepare(const float* values, QueryBuffer& buffer) const;
  void Estimate(const CodedQuery& query, const Batch& batch, float* out) const;

  // Whether centres and spreads that came from a file can be used.
  bool HasFiniteFit() const;
  void ListTables(std::vector<NamedTable>& tables);

  const Rows<std::byte>& codes() const { return codes_; }
  uint32_t bits() const { return shape_.bits; }
  size_t bytes_per_vector() const {
    return codes_.row_bytes() + (factors_inline_ ? 0 : sizeof(Factors));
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

#endif  // CREG_QUANTISER_SCALAR_QUANTISER_H_
