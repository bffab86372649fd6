// NSG (Fu, Xiang, Wang and Cai, 2019): each vertex's edges are chosen from whatever a search for it
// passes on the way from the middle of the data.

#include <algorithm>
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

constexpr double kDescentShare = 0.6;
constexpr uint64_t kPaddingStream = 2;

// The final beam alone would lack the long edges.
struct EveryScored : Observer {
  void OnScored(std::span<const Vertex> vertices, const float* distances) {
    for (size_t i = 0; i < vertices.size(); ++i) {
      if (vertices[i] != query) edges.emplace_back(distances[i], vertices[i]);
    }
  }

  Vertex query;
  std::vector<Scored>& edges;
};

std::vector<float> Centroid(const Space& space) {
  std::vector<double> mean(space.dimension());
  const double weight = 1.0 / space.size();
  for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
    for (size_t axis = 0; axis < mean.size(); ++axis)
      mean[axis] += weight * space.row(vertex)[axis];
  }
  return {mean.begin(), mean.end()};
}

class Nsg : public GraphAlgorithm {
 public:
  explicit Nsg(const Problem& problem)
      : GraphAlgorithm(problem),
        width_(problem.parameters.Int("build_width")),
        rule_(Occlusion::ByDistance(problem.parameters.Int("degree"))) {}

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(Space space, problem().base.ToSpace(problem().metric));
    const DescentOptions options = DescentOptionsOf(problem(), DescentRules::kEfanna);
    CREG_ASSIGN_OR_RETURN(Adjacency knn, BuildNearestGraph(space, options, kDescentShare, context));
    const Vertex root = NavigatingVertex(space, knn);
    EdgeLists edges = ForwardEdges(space, knn, root, {context.progress, kDescentShare, 1});
    knn = {};
    rule_.AddReverseEdges(space, edges);
    NeighborLists lists = NeighborLists::Of(std::move(edges));
    LinkStraysFromNearest(space, root, Padded(lists.neighbors(root)), width_, lists);

    CREG_ASSIGN_OR_RETURN(Adjacency graph, lists.Flatten());
    // Nothing need lead back to the root, so it is a seed beside its neighbours.
    std::vector<Vertex> entries = lists.lists[root];
    entries.push_back(root);
    Adopt(std::move(space), std::move(graph), std::move(entries));
    return absl::OkStatus();
  }

 private:
  // The seeds of a search during the build.
  std::vector<Vertex> Padded(std::span<const Vertex> first) const {
    return PadAtRandom(first.first(std::min(first.size(), width_)), width_, problem().base.size(),
                       Random(problem().seed, kPaddingStream));
  }

  Vertex NavigatingVertex(const Space& space, const Adjacency& knn) const {
    QueryBuffer buffer;
    const Query centroid = space.PrepareQuery(Centroid(space), buffer);
    return RangeSearch().Run(knn, space.ScorerFor(centroid), Padded({}), {width_, 0})[0].vertex();
  }

  EdgeLists ForwardEdges(const Space& space, const Adjacency& knn, Vertex root,
                         const Progress& progress) {
    const size_t most_candidates = problem().parameters.Int("candidates");
    const std::vector<Vertex> seeds = Padded(knn.neighbors(root));
    EdgeLists lists(space.size());
    RangeSearch search;
    std::vector<Scored> candidates;
    std::vector<Vertex> unseen;
    size_t done = 0;
    for (const Vertex vertex : CacheOrder(knn.size(), [&](Vertex v) { return knn.neighbors(v); })) {
      progress.Step(done++, space.size());
      candidates.clear();
      search.Run(knn, ExactScorer(space, vertex), seeds, {width_, 0},
                 EveryScored{{}, vertex, candidates});
      unseen.clear();
      for (const Vertex neighbor : knn.neighbors(vertex)) {
        if (!search.visited().Contains(neighbor)) unseen.push_back(neighbor);
      }
      AppendEdges(space, vertex, unseen, candidates);
      if (candidates.size() > most_candidates) {
        std::nth_element(candidates.begin(), candidates.begin() + most_candidates,
                         candidates.end());
        candidates.resize(most_candidates);
      }
      std::sort(candidates.begin(), candidates.end());
      rule_.Prune(space, candidates);
      lists[vertex] = candidates;
    }
    return lists;
  }

  size_t width_;
  Occlusion rule_;
};

const bool kRegistered = Register({
    .name = "nsg",
    .summary = "NSG: the navigating spreading-out graph",
    .reimplementation = true,
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine},
    .build = WithDescentParameters(
        {.rules = DescentRules::kEfanna,
         .neighbors = 200,
         .pool = 200,
         .rounds = 10,
         .sample = 10,
         .reverse = 100},
        {{"build_width", 40, "L: width of the beam that gathers candidates", 1},
         {"degree", 50, "R: the most edges per vertex, before repair", 1},
         {"candidates", 500, "C: the nearest candidates that are examined", 1}}),
    .knob = WidthKnob("width"),
    .create = [](const Problem& problem) { return std::make_unique<Nsg>(problem); },
    .validate = ValidateDescent,
    .second_knob = RangeKnob(),
});

}  // namespace
}  // namespace creg::baselines
