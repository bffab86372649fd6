#ifndef EXPERIMENTS_DATA_TRUTH_GROUND_TRUTH_H_
#define EXPERIMENTS_DATA_TRUTH_GROUND_TRUTH_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "creg/metric.h"
#include "experiments/data/progress.h"
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {

struct ExactSearch {
  VectorView base;
  VectorView queries;
  Metric metric = Metric::kL2;
  size_t k = 1;        // From 1 to the size of the base.
  size_t threads = 0;  // 0: one for each core that this process may use.
};

// Queries x k ids, ordered by ExactDistance and then by id. So the first columns of a wide answer
// are the narrow answer.
//
// A float32 matrix product gives each distance as an interval that allows for all rounding. Only
// the rows whose interval reaches the k nearest are then measured in float64.
std::vector<uint32_t> ExactNeighbors(const ExactSearch& search, const ProgressCallback& progress);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_GROUND_TRUTH_H_
