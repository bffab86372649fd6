#ifndef CREG_GRAPH_ALGORITHM_OPTIONS_H_
#define CREG_GRAPH_ALGORITHM_OPTIONS_H_

#include <cstddef>
#include <cstdint>

#include "creg/options.h"

namespace creg {

// What each of the graph's algorithms needs of the IndexOptions, with the defaults resolved.

struct ExtensionOptions {
  static ExtensionOptions Of(const IndexOptions& options) {
    return {.scheme = options.scheme,
            .check_mrng = options.check_mrng,
            .k = options.extend_k != 0 ? options.extend_k : 2 * options.degree,
            .eps = options.extend_eps,
            .paper_range = options.paper_range,
            .entry_vertices = options.entry_vertices,
            .in_locality_order = options.locality_order,
            .look_ahead = options.look_ahead,
            .seed = options.seed};
  }

  Scheme scheme;
  bool check_mrng;
  uint32_t k;
  float eps;
  bool paper_range;
  uint32_t entry_vertices;
  bool in_locality_order;
  bool look_ahead;
  uint64_t seed;
};

struct RefinementOptions {
  enum class Method { kLocalSwaps, kAlgorithm5, kAlgorithm5OnAllEdges };

  static RefinementOptions Of(const IndexOptions& options) {
    const bool local = options.refinement == Refinement::kLocal ||
                       (options.refinement == Refinement::kAuto && options.local_refinement);
    const bool longest_edge = options.refinement == Refinement::kLongestEdge;
    return {.method = options.refine_all_edges ? Method::kAlgorithm5OnAllEdges
                      : local                  ? Method::kLocalSwaps
                                               : Method::kAlgorithm5,
            .k = options.optimize_k != 0 ? options.optimize_k : options.degree,
            .eps = options.optimize_eps,
            .rounds = options.optimize_rounds,
            .look_ahead = options.look_ahead,
            .seed = options.seed,
            .alternates = longest_edge || options.refinement == Refinement::kAuthors,
            .ends_with_longest_edge = longest_edge};
  }

  Method method;
  uint32_t k;
  float eps;
  uint32_t rounds;
  bool look_ahead;
  uint64_t seed;
  // In Algorithm 4, the two vertices that lack an edge change roles after every second round.
  bool alternates = false;
  // Algorithm 5 also tries the vertex's longest edge, whatever the MRNG check says.
  bool ends_with_longest_edge = false;
  // Local swaps leave the long edges between clusters. Those of a random graph are not worth it.
  bool keep_bridges = false;
};

}  // namespace creg

#endif  // CREG_GRAPH_ALGORITHM_OPTIONS_H_
