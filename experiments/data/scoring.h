#ifndef EXPERIMENTS_DATA_SCORING_H_
#define EXPERIMENTS_DATA_SCORING_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/dataset.h"
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {

// Recall is hits over QuerySet::k.
struct QueryScore {
  uint32_t hits_by_id = 0;        // The paper's: distinct ids that are in the truth.
  uint32_t hits_by_distance = 0;  // ann-benchmarks': within 0.001 of the k-th true distance.
  uint32_t repeats = 0;           // Ids given more than once, which is the algorithm's fault.
};

// Scores answers against the truth. For one thread at a time; keeps its own copy of the queries.
class Scorer {
 public:
  static absl::StatusOr<Scorer> Create(const Dataset& dataset, const QuerySet& queries);

  // Only the first k ids count. -1 is padding; any other id outside the base is an error, and so
  // is one that the query's filter shuts out. An exploration query's own vertex is never a hit.
  absl::StatusOr<QueryScore> Score(size_t query, std::span<const int64_t> ids);

  // In float64 and ann-benchmarks' units: Euclidean, 1 - cos, or -dot. Infinity for padding.
  absl::StatusOr<double> TrueDistance(size_t query, int64_t id) const;

 private:
  enum class Mark : uint8_t { kNone, kInTruth, kSeen };

  Scorer(Metric metric, QuerySet queries, MappedVectors base, MappedVectors query_vectors);

  absl::Status CheckRange(size_t query, std::span<const int64_t> ids) const;
  double Distance(size_t query, size_t id) const;

  Metric metric_;
  QuerySet queries_;
  MappedVectors base_;
  MappedVectors query_vectors_;
  std::vector<Mark> marks_;  // Per base row; all kNone between calls.
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_SCORING_H_
