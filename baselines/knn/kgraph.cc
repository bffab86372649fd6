// kGraph (Dong, Charikar and Li, 2011): the graph that NN-descent leaves.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "baselines/knn/edge_lists.h"
#include "baselines/knn/input_graph.h"
#include "baselines/knn/random_start.h"

namespace creg::baselines {
namespace {

class Kgraph : public RandomStart {
 public:
  using RandomStart::RandomStart;

  absl::Status Build(BuildContext& context) override {
    if (!context.start_from.empty()) return AddReverseEdges(context.start_from);
    CREG_ASSIGN_OR_RETURN(Space space, problem().base.ToSpace(problem().metric));
    CREG_ASSIGN_OR_RETURN(EdgeLists lists, FollowedEdges(space, context));
    if (problem().parameters.Flag("reverse_edges")) Symmetrise(lists);
    CREG_ASSIGN_OR_RETURN(Adjacency graph, NeighborLists::Of(std::move(lists)).Flatten());
    Adopt(std::move(space), std::move(graph));
    return absl::OkStatus();
  }

 private:
  absl::Status AddReverseEdges(const std::string& path) {
    CREG_RETURN_IF_ERROR(Resume(path));
    EdgeLists lists(space().size());
    for (Vertex vertex = 0; vertex < lists.size(); ++vertex) {
      AppendEdges(space(), vertex, Neighbors(vertex), lists[vertex]);
    }
    Symmetrise(lists);
    CREG_ASSIGN_OR_RETURN(Adjacency graph, NeighborLists::Of(std::move(lists)).Flatten());
    ReplaceEdges(std::move(graph));
    return absl::OkStatus();
  }

  // A search follows only the part of each pool that took part in the joins.
  absl::StatusOr<EdgeLists> FollowedEdges(const Space& space, BuildContext& context) const {
    const DescentOptions options = DescentOptionsOf(problem(), DescentRules::kKgraph);
    CREG_ASSIGN_OR_RETURN(const KnnGraph knn, BuildInputGraph(space, options, 1, context));
    const uint32_t min_degree = problem().parameters.Int("min_degree");
    EdgeLists lists(space.size());
    for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
      const auto followed = knn.pools.Nearest(vertex, std::max(knn.windows[vertex], min_degree));
      lists[vertex].reserve(followed.size());
      for (const PoolEntry entry : followed) {
        lists[vertex].emplace_back(entry.distance(), entry.vertex());
      }
    }
    return lists;
  }
};

const bool kRegistered = Register({
    .name = "kgraph",
    .summary = "kGraph: the nearest-neighbour graph of NN-descent",
    .reimplementation = true,
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine},
    .build = WithDescentParameters(
        {.rules = DescentRules::kKgraph,
         .neighbors = 90,
         .pool = 130,
         .rounds = 12,
         .sample = 20,
         .reverse = 50},
        {{"min_degree", 0, "follow at least this many of a vertex's candidates"},
         {"reverse_edges", false, "also follow every edge backwards"},
         RandomStart::FewestSeeds()}),
    .knob = WidthKnob("width"),
    .create = [](const Problem& problem) { return std::make_unique<Kgraph>(problem); },
    .validate = ValidateDescent,
    .predecessor = [](const Parameters& parameters) -> std::optional<Parameters> {
      if (!parameters.Flag("reverse_edges")) return std::nullopt;
      return Parameters(parameters).Set("reverse_edges", false);
    },
    .second_knob = RangeKnob(),
});

}  // namespace
}  // namespace creg::baselines
