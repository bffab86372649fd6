#include "creg/quantiser/principal_axes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "creg/base/quantile.h"
#include "creg/base/random.h"
#include "creg/kernels/matrix_kernels.h"
#include "creg/quantiser/coder.h"

namespace creg {
namespace {

// Codes need a subspace that holds nearly the most variance, not its exact axes.
constexpr size_t kIterations = 3;
// This share of the mean variance is added in every direction, so that none has none.
constexpr float kLeastVariance = 1e-3f;
// A vector counts as at most so many times as long as the median, or one outlier would be all that
// float32 can tell.
constexpr float kLongestRatio = 4;
constexpr size_t kRowsPerProduct = 32;

// Row i of the result has the products of row i of `a` with all rows of `b`.
std::vector<float> Products(std::span<const float> a, std::span<const float> b, size_t width,
                            ThreadTeam& team) {
  const size_t columns = b.size() / width;
  std::vector<float> products(a.size() / width * columns);
  team.ForEachRange(a.size() / width, kRowsPerProduct, [&](size_t begin, size_t end) {
    ActiveMatrixKernels().products(a.subspan(begin * width, (end - begin) * width), b, width,
                                   &products[begin * columns]);
  });
  return products;
}

// The centre is the mean, without the pull of the outermost hundredth on each side.
std::vector<float> Centre(std::vector<float>& sample, size_t dimension) {
  const size_t count = sample.size() / dimension;
  std::vector<float> center(dimension);
  std::vector<float> column(count);
  for (size_t j = 0; j < dimension; ++j) {
    for (size_t i = 0; i < count; ++i) column[i] = sample[i * dimension + j];
    const float low = Percentile(column, 1);
    const float high = Percentile(column, 99);
    const auto clipped = [&](size_t i) { return std::min(std::max(column[i], low), high); };
    center[j] = SumOver<float>(count, clipped) / static_cast<float>(count);
  }
  for (size_t i = 0; i < count; ++i) {
    for (size_t j = 0; j < dimension; ++j) sample[i * dimension + j] -= center[j];
  }
  return center;
}

// Its trace is about 1, whatever the scale of the data.
std::vector<float> Covariance(std::span<const float> centred, size_t dimension, ThreadTeam& team) {
  const size_t count = centred.size() / dimension;
  std::vector<float> lengths(count);
  for (size_t i = 0; i < count; ++i) {
    const float* const row = &centred[i * dimension];
    lengths[i] = std::sqrt(DotOf(row, row, dimension));
  }
  std::vector<float> sorted = lengths;
  const float typical = std::max(kTiny, Percentile(sorted, 50));
  std::vector<float> columns(centred.size());
  for (size_t i = 0; i < count; ++i) {
    const float weight = 1 / std::max(typical, lengths[i] / kLongestRatio) / std::sqrt(count);
    for (size_t j = 0; j < dimension; ++j) {
      columns[j * count + i] = centred[i * dimension + j] * weight;
    }
  }
  std::vector<float> covariance = Products(columns, columns, count, team);
  for (size_t j = 0; j < dimension; ++j)
    covariance[j * dimension + j] += kLeastVariance / dimension;
  return covariance;
}

// Gram and Schmidt's method, in its stable order.
void Orthonormalise(std::vector<float>& rows, size_t dimension) {
  for (size_t start = 0; start < rows.size(); start += dimension) {
    float* const row = &rows[start];
    ActiveMatrixKernels().remove_components({rows.data(), start}, {row, dimension});
    const float scale = 1 / std::max(kTiny, std::sqrt(DotOf(row, row, dimension)));
    for (size_t j = 0; j < dimension; ++j) row[j] *= scale;
  }
}

}  // namespace

// This is subspace iteration: each product with the covariance turns the first m axes further
// towards the m leading ones, for every m at once.
PrincipalAxes PrincipalAxes::Of(std::vector<float> sample, size_t dimension, size_t count,
                                ThreadTeam& team) {
  std::vector<float> center = Centre(sample, dimension);
  const std::vector<float> covariance = Covariance(sample, dimension, team);
  std::vector<float> axes(count * dimension);
  Random random(0);
  for (float& value : axes) value = random.Uniform() - 0.5f;
  Orthonormalise(axes, dimension);
  for (size_t iteration = 0; iteration < kIterations; ++iteration) {
    axes = Products(axes, covariance, dimension, team);
    Orthonormalise(axes, dimension);
  }
  // Where variances differ widely, one pass leaves the last axes askew.
  Orthonormalise(axes, dimension);
  return {std::move(center), std::move(axes)};
}

}  // namespace creg
