#ifndef CREG_QUANTISER_ROTATED_CODER_H_
#define CREG_QUANTISER_ROTATED_CODER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "creg/quantiser/coder.h"
#include "creg/quantiser/principal_axes.h"

namespace creg {

// Codes of a few bits for each of fewer dimensions.
//
// A vector is centred, projected on the leading principal axes of the data, and rotated at random.
// The rotation makes all components about normal and equally wide, so one coarse grid suits them
// all. Each vector's scale is such that its product with itself comes out right, as in RaBitQ (Gao
// and Long, 2024): an estimate's error then shrinks with the distance.
//
// Projection and rotation are one matrix, whose rows are codes themselves and share their kernels.
class RotatedCoder final : public Coder {
 public:
  // The bits that a component can have.
  static constexpr std::array<uint32_t, 3> kWidths = {2, 4, 7};
  // Beyond it, the matrix would cost a query more than a search could save.
  static constexpr size_t kMaxDimension = 4096;

  struct Shape {
    size_t dimension;
    Metric metric;
    uint32_t bits;
    size_t components;  // At most `dimension`.
  };

  // How many components fit so many cache lines, beside the factors.
  static size_t ComponentsIn(size_t lines, uint32_t bits) {
    return (lines * kCacheLineBytes - sizeof(CodeFactors)) * (8 / bits);
  }

  explicit RotatedCoder(const Shape& shape);

  // `axes` has at least as many as the codes have components. `sample` is one or more whole vectors
  // back to back, and had better not be the one that the axes were found from.
  absl::Status Fit(const PrincipalAxes& axes, std::span<const float> sample);

  Packing packing() const override { return packing_; }
  size_t code_bytes() const override { return plane_length_; }
  CodeFactors Encode(const float* values, std::span<std::byte> code) const override;
  CodedQuery Prepare(const float* values, QueryBuffer& buffer) const override;
  bool HasFiniteFit() const override;
  void ListTables(std::vector<NamedTable>& tables) override;

 private:
  // It lasts until its thread projects again.
  struct Projected {
    float dropped_share() const {
      return squared_residual / std::max(kTiny, squared_length + squared_residual);
    }

    const float* components;  // Zeros pad them to whole planes.
    float squared_length;
    float squared_residual;  // What the projection has dropped.
  };

  Projected Project(const float* values, bool centred) const;
  Projected ProjectQuery(const float* values) const {
    return Project(values, /*centred=*/shape_.metric != Metric::kInnerProduct);
  }
  // Of nearly every stored vector, the projection drops no larger share than this.
  float usual_share() const { return center_[0].back(); }
  float BiasOf(float squared_length, const float* values) const;

  Shape shape_;
  Packing packing_;
  // Component j lies in plane j / plane_length_, at byte j % plane_length_.
  size_t plane_length_;
  Rows<float> center_;  // The usual share follows its components.
  Rows<std::byte> matrix_;
  std::vector<uint32_t> matrix_rows_;  // It counts from 0, as the kernels take a list of rows.
};

}  // namespace creg

#endif  // CREG_QUANTISER_ROTATED_CODER_H_
