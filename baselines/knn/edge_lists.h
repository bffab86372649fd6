#ifndef BASELINES_KNN_EDGE_LISTS_H_
#define BASELINES_KNN_EDGE_LISTS_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/graph/adjacency.h"
#include "creg/search/scored.h"
#include "creg/vector_store/space.h"

namespace creg::baselines {

// A graph under construction: for each vertex, its neighbours and how far away they are.
using EdgeLists = std::vector<std::vector<Scored>>;

// For a search whose observer needs every distance in full, however far.
inline auto ExactScorer(const Space& space, Vertex query) {
  return [&space, query](Batch batch, float* out) {
    batch.bound = kUnbounded;
    space.Score(space.row(query), batch, out);
  };
}

// Appends an edge from `vertex` to each of `others`.
void AppendEdges(const Space& space, Vertex vertex, std::span<const Vertex> others,
                 std::vector<Scored>& edges);

void SortAndDeduplicate(std::vector<Scored>& edges);

// Adds the reverse of every edge, however long a list gets. Lists come out nearest first.
void Symmetrise(EdgeLists& lists);

// A graph that can be searched while it gains edges.
struct NeighborLists {
  static NeighborLists Of(EdgeLists edges);

  size_t size() const { return lists.size(); }
  std::span<const Vertex> neighbors(Vertex vertex) const { return lists[vertex]; }
  absl::StatusOr<Adjacency> Flatten() const;

  std::vector<std::vector<Vertex>> lists;
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_EDGE_LISTS_H_
