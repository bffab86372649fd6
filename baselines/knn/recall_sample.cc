#include "baselines/knn/recall_sample.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "baselines/graph/seeds.h"
#include "creg/search/heap.h"

namespace creg::baselines {
namespace {

constexpr size_t kRecallSampleSize = 100;
constexpr size_t kRowsAtOnce = 64;  // They stay in the cache for the whole sample.

}  // namespace

RecallSample::RecallSample(const Space& space, size_t k, Random random)
    : k_(std::min(k, space.size() - 1)),
      vertices_(PadAtRandom({}, k_ == 0 ? 0 : kRecallSampleSize, space.size(), random)),
      kth_distances_(vertices_.size(), kUnbounded) {
  std::vector<Heap<std::greater<>>> nearest(vertices_.size());
  std::vector<Vertex> rows;
  float distances[kRowsAtOnce];
  for (size_t first = 0; first < space.size(); first += kRowsAtOnce) {
    rows.resize(std::min(kRowsAtOnce, space.size() - first));
    std::iota(rows.begin(), rows.end(), first);
    for (size_t i = 0; i < vertices_.size(); ++i) {
      space.Score(space.row(vertices_[i]), rows, kth_distances_[i], distances);
      for (size_t j = 0; j < rows.size(); ++j) {
        if (rows[j] == vertices_[i] || distances[j] >= kth_distances_[i]) continue;
        if (nearest[i].size() == k_) nearest[i].Pop();
        nearest[i].Push({distances[j], rows[j]});
        if (nearest[i].size() == k_) kth_distances_[i] = nearest[i].top().distance();
      }
    }
  }
}

double RecallSample::Recall(const Pools& pools) const {
  if (vertices_.empty()) return 1;
  size_t hits = 0;
  for (size_t i = 0; i < vertices_.size(); ++i) {
    for (const PoolEntry entry : pools.Nearest(vertices_[i], k_)) {
      hits += entry.distance() <= kth_distances_[i];
    }
  }
  return static_cast<double>(hits) / (vertices_.size() * k_);
}

}  // namespace creg::baselines
