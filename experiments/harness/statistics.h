#ifndef EXPERIMENTS_HARNESS_STATISTICS_H_
#define EXPERIMENTS_HARNESS_STATISTICS_H_

#include <optional>
#include <vector>

namespace creg::experiments {

// `values` is not empty. Linear between ranks.
double Quantile(std::vector<double> values, double fraction);

struct Interval {
  double median;
  double low;
  double high;
};

// The narrowest pair of ranks that holds the true median with probability 0.95 or more, whatever
// the distribution. Up to eight values that is their whole range, and below six it falls short of
// 0.95.
Interval MedianInterval(std::vector<double> values);

// One search setting, as measured.
struct CurvePoint {
  double recall = 0;
  std::vector<double> qps_rounds;
  std::optional<double> distance_computations;
  std::optional<double> hops;
};

// The curve at a given recall, round by round: between its two neighbours, linear in recall and in
// the logarithm of the rest. A curve that starts above gives its first point, with that point's
// recall, and one that ends below gives nothing. A point that another beats in recall and in every
// round is passed over.
std::optional<CurvePoint> AtRecall(const std::vector<CurvePoint>& curve, double recall);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_STATISTICS_H_
