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

 protected:
  std::span<const Vertex> Seeds(const Beam& beam, SearchStats& /*work*/) override {
    return PaddedEntries(std::max(kFewestSeeds, beam.width - beam.k));
  }

 private:
  // From a single seed, a search is often trapped in its part of the graph.
  static constexpr size_t kFewestSeeds = 16;
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_RANDOM_START_H_
