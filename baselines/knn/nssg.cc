// NSSG (Fu, Wang and Cai, 2022): each vertex's edges are chosen from within two hops, so that no
// two of them make a narrow angle.

#include <memory>
#include <utility>

#include "baselines/graph/graph_algorithm.h"
#include "baselines/graph/seeds.h"
#include "baselines/knn/cache_order.h"
#include "baselines/knn/input_graph.h"
#include "baselines/knn/pruning.h"
#include "baselines/knn/repair.h"

namespace creg::baselines {
namespace {

constexpr double kDescentShare = 0.9;
constexpr size_t kEntries = 10;
constexpr uint64_t kEntryStream = 2;

// The first `count` distinct neighbours of the vertex's neighbours, and then its own.
std::span<const Vertex> WithinTwoHops(const Adjacency& knn, Vertex vertex, size_t count,
                                      VisitedSet& seen) {
  seen.Reset(knn.size());
  seen.AddAll({&vertex, 1});
  for (const Vertex neighbor : knn.neighbors(vertex)) {
    if (seen.members().size() > count) break;
    for (const Vertex second : knn.neighbors(neighbor)) {
      if (seen.members().size() <= count) seen.AddAll({&second, 1});
    }
  }
  seen.AddAll(knn.neighbors(vertex));
  return seen.members().subspan(1);
}

class Nssg : public GraphAlgorithm {
 public:
  using GraphAlgorithm::GraphAlgorithm;

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(Space space, problem().base.ToSpace(problem().metric));
    const size_t degree = problem().parameters.Int("degree");
    Occlusion rule = Occlusion::ByAngle(degree, problem().parameters.Real("min_angle"));
    CREG_ASSIGN_OR_RETURN(EdgeLists edges, ForwardEdges(space, rule, context));
    rule.AddReverseEdges(space, edges);
    NeighborLists lists = NeighborLists::Of(std::move(edges));
    std::vector<Vertex> entries =
        PadAtRandom({}, kEntries, space.size(), Random(problem().seed, kEntryStream));
    for (const Vertex entry : entries) LinkStraysFromFirstWithRoom(entry, degree, lists);

    CREG_ASSIGN_OR_RETURN(Adjacency graph, lists.Flatten());
    Adopt(std::move(space), std::move(graph), std::move(entries));
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<EdgeLists> ForwardEdges(const Space& space, Occlusion& rule,
                                         BuildContext& context) const {
    const DescentOptions options = DescentOptionsOf(problem(), DescentRules::kEfanna);
    CREG_ASSIGN_OR_RETURN(const Adjacency knn,
                          BuildNearestGraph(space, options, kDescentShare, context));
    const size_t count = problem().parameters.Int("candidates");
    const Progress progress = {context.progress, kDescentShare, 1};
    EdgeLists lists(space.size());
    VisitedSet seen;
    std::vector<Scored> candidates;
    size_t done = 0;
    for (const Vertex vertex : CacheOrder(knn.size(), [&](Vertex v) { return knn.neighbors(v); })) {
      progress.Step(done++, space.size());
      candidates.clear();
      AppendEdges(space, vertex, WithinTwoHops(knn, vertex, count, seen), candidates);
      std::sort(candidates.begin(), candidates.end());
      rule.Prune(space, candidates);
      lists[vertex] = candidates;
    }
    return lists;
  }
};

const bool kRegistered = Register({
    .name = "nssg",
    .summary = "NSSG: the navigating satellite system graph",
    .reimplementation = true,
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine},
    .build = WithDescentParameters(
        {.rules = DescentRules::kEfanna,
         .neighbors = 200,
         .pool = 200,
         .rounds = 12,
         .sample = 10,
         .reverse = 100},
        {{"candidates", 100, "L: candidates gathered two hops away", 1},
         {"degree", 50, "R: the most edges per vertex", 1},
         {"min_angle", 60.0, "A: the least angle between two edges, in degrees", 0, 180}}),
    .knob = WidthKnob("width"),
    .create = [](const Problem& problem) { return std::make_unique<Nssg>(problem); },
    .validate = ValidateDescent,
    .second_knob = RangeKnob(),
});

}  // namespace
}  // namespace creg::baselines
