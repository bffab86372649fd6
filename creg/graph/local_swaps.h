#ifndef CREG_GRAPH_LOCAL_SWAPS_H_
#define CREG_GRAPH_LOCAL_SWAPS_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph_draft.h"
#include "creg/search/scratch.h"

namespace creg {

// Refinement beyond the paper. It replaces edges (a, b) and (c, d) by (a, c) and (b, d), as a round
// of Algorithm 4 does, but one search around a serves all of a's edges, and no chain is followed.
class LocalSwapper {
 public:
  // The graph is regular and connected, and stays so.
  LocalSwapper(const StoredVectors& vectors, const RefinementOptions& options, GraphDraft& graph)
      : vectors_(vectors), options_(options), graph_(graph) {}

  // Tries the longer half of a's edges, and appends an edit, with witnesses, for each swap.
  void Improve(Vertex a, std::vector<EdgeEdit>& edits);

 private:
  // An edge (c, d) that could give way to (a, c).
  struct Candidate {
    float gain;  // The weight of (c, d) less that of (a, c).
    Link c;
    Vertex d;
  };

  bool IsBridge(Vertex from, Link link) const;
  void FindCandidates(Vertex a);
  std::optional<EdgeEdit> TrySwap(Vertex a, Link b);

  StoredVectors vectors_;
  RefinementOptions options_;
  GraphDraft& graph_;
  Scratch scratch_;
  std::vector<Candidate> candidates_;
  std::vector<Vertex> far_ends_;  // Each candidate's d.
  std::vector<float> distances_;
};

}  // namespace creg

#endif  // CREG_GRAPH_LOCAL_SWAPS_H_
