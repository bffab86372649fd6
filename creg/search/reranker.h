#ifndef CREG_SEARCH_RERANKER_H_
#define CREG_SEARCH_RERANKER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "creg/kernels/row_kernels.h"
#include "creg/quantiser/quantiser.h"
#include "creg/search/scored.h"
#include "creg/search/sorting.h"
#include "creg/search/stopping_rule.h"

namespace creg {

// Turns a sorted list of estimates, as from a scan or for vectors on disk, into exact results. It
// measures the codes' error as it goes, and so scores no more vectors than could be among the
// nearest.
class Reranker {
 public:
  using ExactScorer = absl::FunctionRef<void(const Batch&, float*)>;

  // This only bounds the reads of one query on data that its codes cannot tell apart at all.
  static constexpr size_t kMostReadsFromDisk = 4096;

  // How many results beyond k a search on codes should keep. These are rough choices, at which the
  // rerank is nearly always conclusive on ordinary data; recall does not rest on them.
  static size_t SpareFor(size_t k, CodeShape codes) {
    if (codes.rotated != 0) return 24 + 2 * k;
    return codes.bits == 4 ? 12 + k / 2 : 6 + k / 16;
  }

  struct Request {
    StoppingRule rule;
    // The search was to keep so many entries. With fewer, it has seen all there is.
    size_t wanted;
    // The error is measured on so many of the last entries too. The first ones were picked for
    // their low estimates, so by themselves they can hide that the codes are too coarse.
    size_t tail_sample = 0;
  };

  // `estimated` is sorted, and holds all that the search saw up to its last entry.
  std::span<const Scored> Run(ExactScorer score, std::span<const Scored> estimated,
                              const Request& request);

  // These describe the last run. It is not conclusive if the estimates end too near the k-th
  // distance, beside their error, to rule out the vertices beyond them.
  bool conclusive() const { return conclusive_; }
  size_t distance_computations() const { return exact_.size(); }

 private:
  // Returns the sum of the squared errors.
  double ScoreExactly(ExactScorer score, std::span<const Scored> estimated);

  std::vector<Vertex> vertices_;
  std::vector<float> distances_;
  std::vector<Scored> exact_;
  ResultSorter sorter_;
  bool conclusive_ = true;
};

}  // namespace creg

#endif  // CREG_SEARCH_RERANKER_H_
