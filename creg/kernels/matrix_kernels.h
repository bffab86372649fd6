#ifndef CREG_KERNELS_MATRIX_KERNELS_H_
#define CREG_KERNELS_MATRIX_KERNELS_H_

#include <cstddef>
#include <span>

namespace creg {

// The dense arithmetic of fitting codes. Rows lie back to back, with no padding or alignment.
struct MatrixKernels {
  // Writes the dot products of the first row of `a` with each row of `b`, then of the second, and
  // so on.
  void (*products)(std::span<const float> a, std::span<const float> b, size_t width, float* out);

  // Takes from `row` its component along each of the unit vectors in turn.
  void (*remove_components)(std::span<const float> unit_vectors, std::span<float> row);
};

// The kernels of ActiveSimdLevel().
const MatrixKernels& ActiveMatrixKernels();

}  // namespace creg

#endif  // CREG_KERNELS_MATRIX_KERNELS_H_
