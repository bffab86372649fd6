#ifndef EXPERIMENTS_HARNESS_GRAPH_STATISTICS_H_
#define EXPERIMENTS_HARNESS_GRAPH_STATISTICS_H_

#include <string>

#include "absl/status/statusor.h"
#include "experiments/data/dataset.h"
#include "experiments/harness/records.h"

namespace creg::experiments {

// From the protocol's graph file. Reachability is the share of
// vertices reached, averaged over up to 20 starts. Graph quality rests on up to 500 vertices.
absl::StatusOr<GraphRecord> GraphStatistics(const std::string& graph_path, const Dataset& dataset);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_GRAPH_STATISTICS_H_
