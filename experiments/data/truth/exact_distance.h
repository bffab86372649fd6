#ifndef EXPERIMENTS_DATA_TRUTH_EXACT_DISTANCE_H_
#define EXPERIMENTS_DATA_TRUTH_EXACT_DISTANCE_H_

#include <cstddef>

#include "creg/metric.h"

// The referee's arithmetic: float64, and sharing nothing with the algorithms that it judges.

namespace creg::experiments {

double ExactDot(const float* a, const float* b, size_t dimension);

// In ann-benchmarks' units: Euclidean (not squared), 1 - cos, or -dot.
double ExactDistance(Metric metric, const float* a, const float* b, size_t dimension);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_EXACT_DISTANCE_H_
