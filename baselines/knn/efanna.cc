// EFANNA (Fu and Cai, 2016): NN-descent, started from kd-trees or at random.

#include <memory>
#include <utility>

#include "baselines/graph/graph_algorithm.h"
#include "baselines/knn/input_graph.h"

namespace creg::baselines {
namespace {

class Efanna : public GraphAlgorithm {
 public:
  using GraphAlgorithm::GraphAlgorithm;

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(Space space, problem().base.ToSpace(problem().metric));
    DescentOptions options = DescentOptionsOf(problem(), DescentRules::kEfanna);
    options.trees = problem().parameters.Int("trees");
    options.merge_depth = problem().parameters.Int("merge_depth");
    CREG_ASSIGN_OR_RETURN(Adjacency graph, BuildNearestGraph(space, options, 1, context));
    Adopt(std::move(space), std::move(graph));
    return absl::OkStatus();
  }
};

const bool kRegistered = Register({
    .name = "efanna",
    .summary = "EFANNA: a nearest-neighbour graph from kd-trees and NN-descent",
    .reimplementation = true,
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine},
    .build = WithDescentParameters(
        {.rules = DescentRules::kEfanna,
         .neighbors = 50,
         .pool = 70,
         .rounds = 10,
         .sample = 10,
         .reverse = 50},
        {{"trees", 0, "nTrees: kd-trees that start NN-descent; with 0 it starts at random", 0, 256},
         {"merge_depth", 8, "mLevel: the shallowest split to look across; less is slower", 0, 64}}),
    .knob = WidthKnob("width"),
    .create = [](const Problem& problem) { return std::make_unique<Efanna>(problem); },
    .validate = ValidateDescent,
    .second_knob = RangeKnob(),
});

}  // namespace
}  // namespace creg::baselines
