#ifndef CREG_METRIC_H_
#define CREG_METRIC_H_

#include <string_view>

#include "absl/status/statusor.h"

namespace creg {

// How far apart two vectors are. Smaller is always nearer. The values are stored in index files.
enum class Metric {
  kL2 = 0,            // The squared Euclidean distance.
  kCosine = 1,        // 1 - cos. A zero vector is at distance 1 from everything.
  kInnerProduct = 2,  // The negated dot product.
  kCustom = 3,        // IndexOptions::distance.
  kHamming = 4,       // The number of bits that differ. As floats, a vector has only 0 and 1.
};

// "l2", "cosine", "ip", "custom" or "hamming".
const char* MetricName(Metric metric);

// Reads all those names but "custom", and their usual synonyms ("euclidean", "angular", "dot"), in
// any case.
absl::StatusOr<Metric> ParseMetric(std::string_view name);

}  // namespace creg

#endif  // CREG_METRIC_H_
