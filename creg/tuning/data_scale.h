#ifndef CREG_TUNING_DATA_SCALE_H_
#define CREG_TUNING_DATA_SCALE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "creg/search/stopping_rule.h"
#include "creg/tuning/searched_graph.h"

namespace creg {

// The lengths by which the range of a search is measured and capped. An index file holds its bytes.
struct DataScale {
  static absl::StatusOr<DataScale> Of(const SearchedGraph& searched);

  // For an eps that the caller has named, which is a share of the radius itself.
  RangeScale ForNamedEps(Metric metric, const Query& query) const;
  // For an eps that the index picks. A product is then measured from the largest that the query
  // could have, which for unit vectors gives the cosine distance.
  RangeScale ForCalibratedEps(Metric metric, const Query& query) const;

  // Nine in ten edges are shorter. Under the inner product it is their squared L2 length.
  float long_edge = RangeScale::kUncapped;

  // Under the inner product: the length of the longest vector, and that from which a vector stands
  // out. Such a one is the answer to more queries than its few edges could lead to it.
  float longest_vector = 0;
  float outstanding_length = RangeScale::kUncapped;
};

// The Euclidean length of each row, removed ones included.
absl::StatusOr<std::vector<float>> LengthsOfRows(const Space& space, size_t rows);

}  // namespace creg

#endif  // CREG_TUNING_DATA_SCALE_H_
