#ifndef EXPERIMENTS_HARNESS_BUILDER_H_
#define EXPERIMENTS_HARNESS_BUILDER_H_

#include <map>
#include <memory>
#include <string>

#include "experiments/harness/churn.h"
#include "experiments/harness/worker.h"

namespace creg::experiments {

struct BuiltIndex {
  std::string folder;  // In the cache. It holds "index" and, for a graph, "graph".
  Json record;         // A run's "build" in results.json, with its "churn" inside.
  // For an algorithm that cannot save: the process that built it, and no folder.
  std::shared_ptr<Worker> worker = nullptr;
};

struct BuildRequest {
  const AlgorithmConfig& algorithm;
  const Dataset& dataset;
  // An earlier stage of the same build to go on from. Null: the one that its type names, if any.
  const AlgorithmConfig* earlier_stage = nullptr;
  // If set, the index is that of `earlier_stage` after this.
  const Churn* churn = nullptr;
};

// Builds indexes in workers, and keeps them in the cache under a key of the vectors, the metric,
// the parameters, the churn, the seed, the CPU and the algorithm's code.
class Builder {
 public:
  // With `rebuild`, what earlier runs cached is built, and so timed, again.
  explicit Builder(bool rebuild) : rebuild_(rebuild) {}

  // A build is tried once per run, whether it succeeds or fails.
  absl::StatusOr<BuiltIndex> Get(const BuildRequest& request, const Workplace& workplace);

  // Ends the workers that hold an index.
  void ReleaseWorkers();

 private:
  absl::StatusOr<std::string> KeyOf(const BuildRequest& request, uint64_t seed);
  absl::StatusOr<BuiltIndex> Build(const BuildRequest& request, const Workplace& workplace,
                                   const std::string& folder);

  bool rebuild_;
  std::map<std::string, std::string> checksum_of_source_;
  std::map<std::string, absl::StatusOr<BuiltIndex>> by_key_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_BUILDER_H_
