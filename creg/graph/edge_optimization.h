#ifndef CREG_GRAPH_EDGE_OPTIMIZATION_H_
#define CREG_GRAPH_EDGE_OPTIMIZATION_H_

#include <array>
#include <optional>
#include <span>

#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph_draft.h"
#include "creg/search/scratch.h"

namespace creg {

// Algorithm 4. The vertices a to f are the paper's v_A to v_F.
class EdgeOptimizer {
 public:
  enum class Outcome {
    kUnchanged,  // Nothing better was found, and the graph is as it was, bit for bit.
    kSplit,      // Ended by step 4a.
    kJoined,     // Ended by step 4b.
  };

  // The graph is regular and connected, and stays so.
  EdgeOptimizer(const Space& space, const RefinementOptions& options, GraphDraft& graph)
      : space_(space), options_(options), graph_(graph) {}

  // Tries to replace the edge (a, b), and a chain of others, by shorter ones. If it succeeds, the
  // caller takes the edit from the draft.
  Outcome Optimize(Vertex a, Vertex b);

 private:
  using Seeds = std::array<Vertex, 2>;

  struct Swap {
    Link c;  // Its weight is the distance from b.
    Vertex d;
    double gain;
  };

  std::optional<Swap> FindSwap(Vertex a, Vertex b, const Seeds& seeds);
  bool TrySplit(Vertex a, const Seeds& seeds, double gain);
  bool TryJoin(Vertex a, Vertex d, const Seeds& seeds, double gain);

  bool Reaches(const Seeds& seeds, Vertex target);
  template <typename AnyObserver = Observer>
  std::span<const Scored> SearchFor(Vertex query, const Seeds& seeds, AnyObserver&& observer = {});

  const Space& space_;
  RefinementOptions options_;
  GraphDraft& graph_;
  Scratch scratch_;
};

}  // namespace creg

#endif  // CREG_GRAPH_EDGE_OPTIMIZATION_H_
