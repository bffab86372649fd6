#ifndef EXPERIMENTS_DATA_CLUSTERS_H_
#define EXPERIMENTS_DATA_CLUSTERS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/dataset.h"

namespace creg::experiments {

// A dataset's base, cut by k-means. A cluster may be empty.
struct Clusters {
  size_t count = 0;
  std::vector<float> centres = {};      // count x dimension.
  std::vector<uint32_t> of_row = {};    // The nearest centre: by angle under cosine, else by L2.
  std::vector<uint32_t> of_query = {};  // The nearest centre under the dataset's own metric.
};

// The centres are fitted to a sample. The same seed gives the same clusters.
absl::StatusOr<Clusters> FindClusters(const Dataset& dataset, size_t count, uint64_t seed);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_CLUSTERS_H_
