// DPG (Li et al., 2020): the more diverse half of each vertex's kGraph edges, and their reverses.

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "baselines/knn/input_graph.h"
#include "baselines/knn/pruning.h"
#include "baselines/knn/random_start.h"

namespace creg::baselines {
namespace {

constexpr double kDescentShare = 0.9;

class Dpg : public RandomStart {
 public:
  using RandomStart::RandomStart;

  absl::Status Build(BuildContext& context) override {
    if (!context.start_from.empty()) return Resume(context.start_from);
    CREG_ASSIGN_OR_RETURN(Space space, problem().base.ToSpace(problem().metric));
    CREG_ASSIGN_OR_RETURN(EdgeLists lists, DiverseEdges(space, context));
    Symmetrise(lists);
    CREG_ASSIGN_OR_RETURN(Adjacency graph, NeighborLists::Of(std::move(lists)).Flatten());
    Adopt(std::move(space), std::move(graph));
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<EdgeLists> DiverseEdges(const Space& space, BuildContext& context) const {
    const DescentOptions options = DescentOptionsOf(problem(), DescentRules::kKgraph);
    CREG_ASSIGN_OR_RETURN(const KnnGraph knn,
                          BuildInputGraph(space, options, kDescentShare, context));
    const size_t kept_edges = problem().parameters.Int("kept_edges");
    const Progress progress = {context.progress, kDescentShare, 1};
    EdgeLists lists(space.size());
    std::vector<Scored> candidates;
    for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
      progress.Step(vertex, space.size());
      candidates.clear();
      for (const PoolEntry entry : knn.pools.Nearest(vertex, 2 * kept_edges)) {
        candidates.emplace_back(entry.distance(), entry.vertex());
      }
      PruneByCount(space, kept_edges, candidates);
      lists[vertex] = candidates;
    }
    return lists;
  }
};

absl::Status ValidateDpg(const Parameters& parameters) {
  CREG_RETURN_IF_ERROR(ValidateDescent(parameters));
  if (2 * parameters.Int("kept_edges") <= parameters.Int("knn_neighbors")) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("kept_edges is ", parameters.Int("kept_edges"),
                                                 "; it must be at most half of knn_neighbors, ",
                                                 parameters.Int("knn_neighbors")));
}

// The seeds matter to a search alone, so any number of them shares the default's build.
std::optional<Parameters> WithDefaultSeeds(const Parameters& parameters) {
  const Parameter seeds = RandomStart::FewestSeeds();
  if (parameters.values().at(seeds.name) == seeds.default_value) return std::nullopt;
  return Parameters(parameters).Set(seeds.name, seeds.default_value);
}

const bool kRegistered = Register({
    .name = "dpg",
    .summary = "DPG: a diversified, symmetric nearest-neighbour graph",
    .reimplementation = true,
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine},
    .build = WithDescentParameters(
        {.rules = DescentRules::kKgraph,
         .neighbors = 100,
         .pool = 100,
         .rounds = 12,
         .sample = 25,
         .reverse = 300},
        {{"kept_edges", 30, "kappa: edges kept per vertex, out of twice as many", 1},
         RandomStart::FewestSeeds()}),
    .knob = WidthKnob("width"),
    .create = [](const Problem& problem) { return std::make_unique<Dpg>(problem); },
    .validate = ValidateDpg,
    .predecessor = WithDefaultSeeds,
    .second_knob = RangeKnob(),
});

}  // namespace
}  // namespace creg::baselines
