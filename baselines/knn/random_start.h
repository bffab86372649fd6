#ifndef BASELINES_KNN_RANDOM_START_H_
#define BASELINES_KNN_RANDOM_START_H_

#include <algorithm>
#include <cstddef>
#include <span>

#include "baselines/graph/graph_algorithm.h"

namespace creg::baselines {

// The search of kGraph and DPG: P random seeds for a beam of width k + P.
class RandomStart : public GraphAlgorithm {
 public:
  using GraphAlgorithm::GraphAlgorithm;

  // From a single seed, a search is often trapped in its part of the graph.
  static Parameter FewestSeeds() {
    return {"fewest_seeds", 16, "random seeds at the narrowest width; DPG's own program has 1", 1};
  }

 protected:
  std::span<const Vertex> Seeds(const Beam& beam, SearchStats& /*work*/) override {
    return PaddedEntries(std::max(fewest_seeds_, beam.width - beam.k));
  }

 private:
  const size_t fewest_seeds_ = problem().parameters.Int("fewest_seeds");
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_RANDOM_START_H_
