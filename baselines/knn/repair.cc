#include "baselines/knn/repair.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <vector>

#include "creg/search/range_search.h"

namespace creg::baselines {
namespace {

// Adds to `reached` whatever `start` leads to.
void Flood(const NeighborLists& graph, Vertex start, VisitedSet& reached) {
  size_t next = reached.members().size();
  for (reached.AddAll({&start, 1}); next < reached.members().size(); ++next) {
    reached.AddAll(graph.neighbors(reached.members()[next]));
  }
}

// choose_parent(stray, reached) returns one of the vertices reached so far.
template <typename ChooseParent>
void LinkStrays(Vertex root, NeighborLists& graph, ChooseParent choose_parent) {
  VisitedSet reached;
  reached.Reset(graph.size());
  Flood(graph, root, reached);
  for (Vertex stray = 0; stray < graph.size(); ++stray) {
    if (reached.Contains(stray)) continue;
    graph.lists[choose_parent(stray, reached)].push_back(stray);
    Flood(graph, stray, reached);
  }
}

struct NearestReached : Observer {
  void OnScored(std::span<const Vertex> vertices, const float* distances) {
    for (size_t i = 0; i < vertices.size(); ++i) {
      if (reached.Contains(vertices[i])) nearest = std::min(nearest, {distances[i], vertices[i]});
    }
  }

  const VisitedSet& reached;
  Scored nearest;
};

}  // namespace

void LinkStraysFromNearest(const Space& space, Vertex root, std::span<const Vertex> seeds,
                           size_t width, NeighborLists& graph) {
  RangeSearch search;
  LinkStrays(root, graph, [&](Vertex stray, const VisitedSet& reached) {
    NearestReached observer = {{}, reached, {kUnbounded, root}};
    search.Run(graph, ExactScorer(space, stray), seeds, {width, 0}, observer);
    return observer.nearest.vertex();
  });
}

void LinkStraysFromFirstWithRoom(Vertex root, size_t degree, NeighborLists& graph) {
  std::priority_queue<Vertex, std::vector<Vertex>, std::greater<>> parents;
  size_t queued = 0;
  LinkStrays(root, graph, [&](Vertex /*stray*/, const VisitedSet& reached) {
    while (queued < reached.members().size()) parents.push(reached.members()[queued++]);
    while (!parents.empty() && graph.neighbors(parents.top()).size() >= degree) parents.pop();
    return parents.empty() ? root : parents.top();
  });
}

}  // namespace creg::baselines
