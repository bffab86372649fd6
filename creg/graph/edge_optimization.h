#ifndef CREG_GRAPH_EDGE_OPTIMIZATION_H_
#define CREG_GRAPH_EDGE_OPTIMIZATION_H_

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "creg/options.h"
#include "creg/search/search_lease.h"
#include "creg/storage/graph.h"
#include "creg/storage/space.h"

namespace creg {

// Algorithm 4. The vertices a to f are the paper's v_A to v_F.
class EdgeOptimizer {
 public:
  enum class Outcome {
    kUnchanged,  // Nothing better was found, and the graph is as it was, bit for bit.
    kSplit,      // Ended by step 4a.
    kJoined,     // Ended by step 4b.
  };

  // The graph is regular and connected. `options` has its defaults resolved.
  EdgeOptimizer(const Space& space, const IndexOptions& options, Graph& graph)
      : space_(space), options_(options), graph_(graph) {}

  // Tries to replace the edge (a, b), and a chain of others, by shorter ones.
  Outcome Optimize(Vertex a, Vertex b);

 private:
  using Seeds = std::array<Vertex, 2>;

  struct Swap {
    Graph::Link c;  // From b.
    Vertex d;
    double gain;
  };

  std::optional<Swap> FindSwap(Vertex a, Vertex b, const Seeds& seeds);
  bool TrySplit(Vertex a, const Seeds& seeds, double gain);
  bool TryJoin(Vertex a, Vertex d, const Seeds& seeds, double gain);

  bool Reaches(const Seeds& seeds, Vertex target);
  template <typename AnyObserver = Observer>
  std::span<const Scored> SearchFor(Vertex query, const Seeds& seeds, AnyObserver&& observer = {});
  void Relink(Vertex vertex, Vertex old, Graph::Link link);

  const Space& space_;
  const IndexOptions& options_;
  Graph& graph_;
  SearchLease lease_;
  std::vector<Graph::Change> history_;
};

}  // namespace creg

#endif  // CREG_GRAPH_EDGE_OPTIMIZATION_H_
