#ifndef BASELINES_KNN_KD_TREE_H_
#define BASELINES_KNN_KD_TREE_H_

#include <cstddef>

#include "baselines/knn/pools.h"
#include "creg/base/random.h"

namespace creg::baselines {

// EFANNA's start for NN-descent. Grows one randomised kd-tree, and introduces each vertex to its
// own leaf and to the nearest leaf across the splits above it, up to depth `merge_depth`.
void IntroduceByKdTree(const Space& space, size_t merge_depth, Random& random, Pools& pools);

}  // namespace creg::baselines

#endif  // BASELINES_KNN_KD_TREE_H_
