#include "experiments/harness/latency.h"

#include <algorithm>
#include <cmath>

namespace creg::experiments {

std::vector<double> Quantiles(std::vector<double> values, const std::vector<double>& fractions) {
  std::ranges::sort(values);
  std::vector<double> quantiles;
  quantiles.reserve(fractions.size());
  for (const double fraction : fractions) {
    const double rank = fraction * (values.size() - 1);
    quantiles.push_back(
        std::lerp(values[std::floor(rank)], values[std::ceil(rank)], rank - std::floor(rank)));
  }
  return quantiles;
}

}  // namespace creg::experiments
