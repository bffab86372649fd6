#ifndef CREG_GRAPH_LOCAL_SWAPS_H_
#define CREG_GRAPH_LOCAL_SWAPS_H_

#include <cstddef>
#include <vector>

#include "creg/options.h"
#include "creg/search/search_lease.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Refinement beyond the paper. It replaces edges (a, b) and (c, d) by (a, c) and (b, d), as a round
// of Algorithm 4 does, but one search around a serves all of a's edges, and no chain is followed.
class LocalSwapper {
 public:
  // The graph is regular and connected. `options` has its defaults resolved.
  LocalSwapper(const Space& space, const IndexOptions& options, Graph& graph)
      : space_(space), options_(options), graph_(graph) {}

  // Tries the longer half of a's edges. Returns how many were swapped.
  size_t Improve(Vertex a);

 private:
  // An edge (c, d) that could give way to (a, c).
  struct Opening {
    float gain;  // Of that half of the swap.
    Graph::Link c;
    Vertex d;
  };

  void FindOpenings(Vertex a);
  bool TrySwap(Vertex a, Graph::Link b);
  bool HasShortPath(Vertex from, Vertex to);

  const Space& space_;
  const IndexOptions& options_;
  Graph& graph_;
  SearchLease lease_;
  std::vector<Opening> openings_;
  std::vector<Vertex> far_ends_;  // Each opening's d.
  std::vector<float> distances_;
};

}  // namespace creg

#endif  // CREG_GRAPH_LOCAL_SWAPS_H_
