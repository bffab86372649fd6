#ifndef BASELINES_KNN_INPUT_GRAPH_H_
#define BASELINES_KNN_INPUT_GRAPH_H_

#include <vector>

#include "baselines/algorithm.h"
#include "baselines/graph/adjacency.h"
#include "baselines/knn/nn_descent.h"

namespace creg::baselines {

// NN-descent's build parameters with these defaults, followed by an algorithm's `own`.
std::vector<Parameter> WithDescentParameters(const DescentOptions& defaults,
                                             const std::vector<Parameter>& own);
absl::Status ValidateDescent(const Parameters& parameters);
DescentOptions DescentOptionsOf(const Problem& problem, DescentRules rules);

// Runs NN-descent as the first `share` of a build, and records how well it did.
absl::StatusOr<KnnGraph> BuildInputGraph(const Space& space, const DescentOptions& options,
                                         double share, BuildContext& context);

// The same, cut to each vertex's nearest K, nearest first.
absl::StatusOr<Adjacency> BuildNearestGraph(const Space& space, const DescentOptions& options,
                                            double share, BuildContext& context);

}  // namespace creg::baselines

#endif  // BASELINES_KNN_INPUT_GRAPH_H_
