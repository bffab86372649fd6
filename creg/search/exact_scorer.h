#ifndef CREG_SEARCH_EXACT_SCORER_H_
#define CREG_SEARCH_EXACT_SCORER_H_

#include <algorithm>

#include "absl/status/status.h"
#include "creg/vector_store/space.h"

namespace creg {

// Scores one query exactly, wherever the vectors are. The loops that call it cannot fail, so it
// keeps the first error of the disk for afterwards, and gives zeros from then on.
class ExactScorer {
 public:
  ExactScorer(const Space& space, const Query& query) : space_(space), query_(query) {}

  void operator()(const Batch& batch, float* out) const {
    if (status_.ok()) status_ = space_.FetchAndScore(query_, batch, out);
    if (!status_.ok()) std::fill_n(out, batch.rows.size(), 0.0f);
  }

  const absl::Status& status() const { return status_; }

 private:
  const Space& space_;
  Query query_;
  mutable absl::Status status_;
};

}  // namespace creg

#endif  // CREG_SEARCH_EXACT_SCORER_H_
