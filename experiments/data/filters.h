#ifndef EXPERIMENTS_DATA_FILTERS_H_
#define EXPERIMENTS_DATA_FILTERS_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "experiments/data/clusters.h"
#include "experiments/data/dataset.h"

namespace creg::experiments {

// Each filter admits `share` of the base, and at least one row. With one seed, a larger share
// admits all that a smaller one does.

// One random subset for all queries.
QueryFilters RandomFilters(const Dataset& dataset, double share, uint64_t seed);

// For each query, a random subset of the rows outside its own cluster. It is an error if those are
// too few.
absl::StatusOr<QueryFilters> OtherClustersFilters(const Clusters& clusters, double share,
                                                  uint64_t seed);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FILTERS_H_
