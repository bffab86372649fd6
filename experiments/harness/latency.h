#ifndef EXPERIMENTS_HARNESS_LATENCY_H_
#define EXPERIMENTS_HARNESS_LATENCY_H_

#include <vector>

namespace creg::experiments {

// Linear between ranks; `values` is not empty. Latencies are too many to hand to the estimator, so
// they alone are summarised in the driver.
std::vector<double> Quantiles(std::vector<double> values, const std::vector<double>& fractions);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_LATENCY_H_
