#ifndef CREG_SEARCH_SIFTING_RERANKER_H_
#define CREG_SEARCH_SIFTING_RERANKER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "creg/kernels/row_kernels.h"
#include "creg/search/scored.h"
#include "creg/search/sorting.h"

namespace creg {

// Turns a traversal on codes into exact results, in stages. The best estimates are scored first,
// which tells how far off the codes are for this query. All other estimates of the traversal are
// then sifted for those that such an error could hide among the nearest. Those are scored with the
// k-th distance as a bound, so most of them are read only in part.
class SiftingReranker {
 public:
  // How many of the best estimates a search for k has to keep. Fewer would not tell the error.
  static constexpr size_t FirstStageFor(size_t k) { return std::max<size_t>(k, 8); }

  struct Traversal {
    size_t k;
    float eps;
    std::span<const Scored> best;  // The first stage, or all there are, in any order.
    // Everything that was scored. The estimates may be read kSiftOverrun past their end.
    std::span<const Vertex> vertices;
    const float* estimates;
    absl::FunctionRef<bool(Vertex)> admits;
  };

  std::span<const Scored> Run(absl::FunctionRef<void(const Batch&, float*)> score,
                              const Traversal& traversal);

  // These describe the last run. Codes are blind if much of what the traversal saw lies within
  // their error of the nearest. It then had nothing to steer by, and its results are only a start.
  bool blind() const { return blind_; }
  size_t distance_computations() const { return distance_computations_; }

 private:
  std::span<const Scored> Nearest(size_t k);
  // Picks the estimates from `from` up to `limit`, other than those of the first stage.
  void Sift(const Traversal& traversal, float from, float limit);
  void ScorePicked(absl::FunctionRef<void(const Batch&, float*)> score, float bound);

  std::vector<Vertex> picked_;
  std::vector<Vertex> tied_;
  std::vector<float> estimates_;
  std::vector<float> distances_;
  std::vector<Scored> exact_;
  ResultSorter sorter_;
  size_t distance_computations_ = 0;
  bool sorted_ = false;  // Whether exact_ is.
  bool blind_ = false;
};

}  // namespace creg

#endif  // CREG_SEARCH_SIFTING_RERANKER_H_
