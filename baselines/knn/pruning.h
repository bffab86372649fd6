#ifndef BASELINES_KNN_PRUNING_H_
#define BASELINES_KNN_PRUNING_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "baselines/knn/edge_lists.h"

// Which of a vertex v's candidate edges to keep. Candidates come nearest first, and stay so.
namespace creg::baselines {

// DPG's rule. A candidate c counts the earlier candidates that are nearer to it than v is, and
// `degree` with low counts stay.
void PruneByCount(const Space& space, size_t degree, std::vector<Scored>& candidates);

// A candidate c stays unless one that stayed before it, b, hides it; at most `degree` stay.
class Occlusion {
 public:
  // NSG's rule: b hides c if it is nearer to c than v is.
  static Occlusion ByDistance(size_t degree) { return {degree, std::nullopt}; }
  // NSSG's rule: b hides c if, seen from v, they are less than `angle` degrees apart.
  static Occlusion ByAngle(size_t degree, double angle);

  void Prune(const Space& space, std::vector<Scored>& candidates);

  // Offers each edge's reverse. Only a list that overflows is pruned again.
  void AddReverseEdges(const Space& space, EdgeLists& lists);

 private:
  Occlusion(size_t degree, std::optional<float> cosine) : degree_(degree), cosine_(cosine) {}

  // b hides c if they are nearer to each other than this.
  float Shadow(float to_b, float to_c) const;

  size_t degree_;
  std::optional<float> cosine_;
  std::vector<Vertex> rest_;
  std::vector<float> shadows_;
  std::vector<float> distances_;
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_PRUNING_H_
