#include "experiments/data/truth/exact_distance.h"

#include <algorithm>
#include <cmath>

namespace creg::experiments {
namespace {

// Separate partial sums let the compiler vectorise without reordering anything.
template <typename Term>
double Sum(const float* a, const float* b, size_t dimension, Term term) {
  constexpr size_t kLanes = 16;
  double sums[kLanes] = {};
  size_t i = 0;
  for (; i + kLanes <= dimension; i += kLanes) {
#pragma GCC unroll 1  // Unrolled, GCC would vectorise the outer loop instead, with shuffles.
    for (size_t lane = 0; lane < kLanes; ++lane) sums[lane] += term(a[i + lane], b[i + lane]);
  }
  double total = 0;
  for (; i < dimension; ++i) total += term(a[i], b[i]);
  for (const double sum : sums) total += sum;
  return total;
}

}  // namespace

double ExactDot(const float* a, const float* b, size_t dimension) {
  return Sum(a, b, dimension, [](double x, double y) { return x * y; });
}

double ExactDistance(Metric metric, const float* a, const float* b, size_t dimension) {
  if (metric == Metric::kL2 || metric == Metric::kHamming) {
    const double squared =
        Sum(a, b, dimension, [](double x, double y) { return (x - y) * (x - y); });
    return metric == Metric::kL2 ? std::sqrt(squared) : squared;  // Of 0 and 1, it counts bits.
  }
  const double dot = ExactDot(a, b, dimension);
  if (metric == Metric::kInnerProduct) return -dot;
  if (dot == 0) return 1;  // As for every zero vector.
  const double norms = std::sqrt(ExactDot(a, a, dimension) * ExactDot(b, b, dimension));
  return std::max(0.0, 1 - dot / norms);
}

}  // namespace creg::experiments
