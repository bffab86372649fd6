#ifndef BASELINES_KNN_NN_DESCENT_H_
#define BASELINES_KNN_NN_DESCENT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/knn/pools.h"
#include "baselines/knn/progress.h"

namespace creg::baselines {

// The two programs differ in which entries they join, and in when they stop.
enum class DescentRules { kKgraph, kEfanna };

struct DescentOptions {
  DescentRules rules;
  size_t neighbors;  // K: the rank up to which progress is judged.
  size_t pool;       // L: entries kept per vertex, at least K.
  size_t rounds;     // iter
  size_t sample;     // S: new entries that a vertex joins per round.
  size_t reverse;    // R: the cap on each reverse list.

  double target_recall = 0.99;  // kGraph's rules stop on reaching it.
  size_t trees = 0;             // kd-trees to start from; with none, the start is random.
  size_t merge_depth = 8;
  uint64_t seed = 0;
};

struct KnnGraph {
  Pools pools;
  std::vector<uint32_t> windows;  // How many of each pool's first entries take part in joins.
  size_t rounds;                  // That were run.
  double sampled_recall;          // At DescentOptions::neighbors.
};

// NN-descent (Dong, Charikar and Li, 2011): the neighbours of a vertex are introduced to each
// other.
absl::StatusOr<KnnGraph> NnDescent(const Space& space, const DescentOptions& options,
                                   const Progress& progress = {});

}  // namespace creg::baselines

#endif  // BASELINES_KNN_NN_DESCENT_H_
