#ifndef BASELINES_KNN_RECALL_SAMPLE_H_
#define BASELINES_KNN_RECALL_SAMPLE_H_

#include <cstddef>
#include <vector>

#include "baselines/knn/pools.h"
#include "creg/base/random.h"

namespace creg::baselines {

// Estimates the recall of a k-nearest-neighbour graph from 100 vertices, solved by brute force.
class RecallSample {
 public:
  RecallSample(const Space& space, size_t k, Random random);

  // An entry that is as near as the true k-th counts.
  double Recall(const Pools& pools) const;

 private:
  size_t k_;
  std::vector<Vertex> vertices_;
  std::vector<float> kth_distances_;
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_RECALL_SAMPLE_H_
