#ifndef CREG_QUANTISER_SCALAR_CODER_H_
#define CREG_QUANTISER_SCALAR_CODER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "creg/quantiser/coder.h"

namespace creg {

// Codes of 8 or 4 bits for each dimension of the vectors as they are.
//
// Component j of a vector is about center[j] + spread[j] * scale * code[j]. Each dimension has its
// own spread and each vector its own scale, so neither a wide dimension nor an outlier coarsens the
// others.
class ScalarCoder final : public Coder {
 public:
  ScalarCoder(size_t dimension, Metric metric, uint32_t bits)
      : dimension_(dimension), metric_(metric), bits_(bits), fit_(dimension) {}

  // Fits the centres and spreads to `sample`, which is one or more whole vectors back to back.
  absl::Status Fit(std::span<const float> sample);

  Packing packing() const override {
    return bits_ == 4 ? Packing::kNibbles : Packing::kSignedBytes;
  }
  size_t code_bytes() const override;
  CodeFactors Encode(const float* values, std::span<std::byte> code) const override;
  CodedQuery Prepare(const float* values, QueryBuffer& buffer) const override;
  bool HasFiniteFit() const override { return IsFinite(fit_); }
  void ListTables(std::vector<NamedTable>& tables) override {
    tables.push_back({"quantiser", &fit_, 2});
  }

 private:
  const float* center() const { return fit_[0].data(); }
  const float* spread() const { return fit_[1].data(); }

  size_t dimension_;
  Metric metric_;
  uint32_t bits_;
  Rows<float> fit_;
};

}  // namespace creg

#endif  // CREG_QUANTISER_SCALAR_CODER_H_
