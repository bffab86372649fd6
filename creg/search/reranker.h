#ifndef CREG_SEARCH_RERANKER_H_
#define CREG_SEARCH_RERANKER_H_

#include <cstddef>
#include <span>
#include <vector>

#include "creg/search/range_search.h"
#include "creg/storage/space.h"

namespace creg {

// Turns the results of a search on codes into exact ones. It measures the codes' error as it goes,
// and so scores no more vectors than could be among the nearest.
class Reranker {
 public:
  // How many results beyond k a search on these codes should keep.
  static size_t SpareFor(size_t k, const CodeRows& codes) {
    return codes.bits() == 4 ? 12 + k / 2 : 6 + k / 16;
  }

  // `estimated` is sorted, and holds all that the search saw up to its last entry.
  std::span<const Scored> Run(const Space& space, const Query& query,
                              std::span<const Scored> estimated, const SearchLimits& limits);

  // Of the last run. If not `conclusive`, the codes are too coarse to tell the nearest apart.
  bool conclusive() const { return conclusive_; }
  size_t distance_computations() const { return exact_.size(); }

 private:
  // Returns the sum of the squared errors.
  double ScoreExactly(const Space& space, const Query& query, std::span<const Scored> estimated);

  std::vector<Vertex> vertices_;
  std::vector<float> distances_;
  std::vector<Scored> exact_;
  bool conclusive_ = true;
};

}  // namespace creg

#endif  // CREG_SEARCH_RERANKER_H_
