#include "baselines/knn/input_graph.h"

#include "absl/strings/str_cat.h"

namespace creg::baselines {
namespace {

constexpr double kMaxListLength = 10000;

Parameter Count(const char* name, size_t value, const char* help) {
  return {name, static_cast<int64_t>(value), help, 1, kMaxListLength};
}

}  // namespace

std::vector<Parameter> WithDescentParameters(const DescentOptions& defaults,
                                             const std::vector<Parameter>& own) {
  std::vector<Parameter> all = {
      Count("knn_neighbors", defaults.neighbors, "NN-descent's K: neighbours sought per vertex"),
      Count("knn_pool", defaults.pool, "NN-descent's L: candidates kept per vertex, at least K"),
      Count("knn_rounds", defaults.rounds, "NN-descent's iter: the most rounds to run"),
      Count("knn_sample", defaults.sample, "NN-descent's S: new candidates joined per round"),
      Count("knn_reverse", defaults.reverse, "NN-descent's R: the cap on each reverse list"),
  };
  if (defaults.rules == DescentRules::kKgraph) {
    all.push_back({"knn_target_recall", defaults.target_recall,
                   "NN-descent stops at this sampled recall", 0, 1});
  }
  all.insert(all.end(), own.begin(), own.end());
  return all;
}

absl::Status ValidateDescent(const Parameters& parameters) {
  if (parameters.Int("knn_pool") >= parameters.Int("knn_neighbors")) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("knn_pool is ", parameters.Int("knn_pool"),
                                                 "; it must be at least knn_neighbors, ",
                                                 parameters.Int("knn_neighbors")));
}

DescentOptions DescentOptionsOf(const Problem& problem, DescentRules rules) {
  const auto count = [&](const char* name) -> size_t { return problem.parameters.Int(name); };
  DescentOptions options = {.rules = rules,
                            .neighbors = count("knn_neighbors"),
                            .pool = count("knn_pool"),
                            .rounds = count("knn_rounds"),
                            .sample = count("knn_sample"),
                            .reverse = count("knn_reverse"),
                            .seed = problem.seed};
  if (rules == DescentRules::kKgraph) {
    options.target_recall = problem.parameters.Real("knn_target_recall");
  }
  return options;
}

absl::StatusOr<KnnGraph> BuildInputGraph(const Space& space, const DescentOptions& options,
                                         double share, BuildContext& context) {
  CREG_ASSIGN_OR_RETURN(KnnGraph graph, NnDescent(space, options, {context.progress, 0, share}));
  context.details["knn_recall"] = graph.sampled_recall;
  context.details["knn_rounds"] = graph.rounds;
  return graph;
}

absl::StatusOr<Adjacency> BuildNearestGraph(const Space& space, const DescentOptions& options,
                                            double share, BuildContext& context) {
  CREG_ASSIGN_OR_RETURN(const KnnGraph knn, BuildInputGraph(space, options, share, context));
  Adjacency graph;
  std::vector<Vertex> neighbors;
  for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
    neighbors.clear();
    for (const PoolEntry entry : knn.pools.Nearest(vertex, options.neighbors)) {
      neighbors.push_back(entry.vertex());
    }
    CREG_RETURN_IF_ERROR(graph.Append(neighbors));
  }
  return graph;
}

}  // namespace creg::baselines
