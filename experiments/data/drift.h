#ifndef EXPERIMENTS_DATA_DRIFT_H_
#define EXPERIMENTS_DATA_DRIFT_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "experiments/data/dataset.h"

namespace creg::experiments {

// A dataset whose vectors arrive cluster by cluster, cut into thirds. All have the same queries:
// those whose nearest vector in the whole dataset lies in the last third.
struct Drift {
  Dataset first;
  Dataset last;
  Dataset last_shuffled;  // For a fresh build, which should owe nothing to the order.
  Dataset pool;           // The last third, and then the second.
};

// Each cluster is followed by the nearest one that is left. The base has at least three vectors.
absl::StatusOr<Drift> DriftThrough(const Dataset& dataset, size_t clusters, uint64_t seed,
                                   const ProgressCallback& progress);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_DRIFT_H_
