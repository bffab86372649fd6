#ifndef EXPERIMENTS_DATA_DATASET_SOURCE_H_
#define EXPERIMENTS_DATA_DATASET_SOURCE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "experiments/data/matrix_reader.h"

namespace creg::experiments {

// Where a dataset's vectors are, in any format that MatrixReader reads.
struct DatasetSource {
  std::string path;          // The base vectors; an HDF5 file may hold the queries and truth too.
  std::string queries_path;  // Empty: in `path`.
  std::string truth_path;    // Empty: in `path`, or else computed.
  // Names inside HDF5 files. Empty: the usual ones.
  std::string base_key;
  std::string queries_key;
  std::string truth_key;
  int truth_id_base = 0;
  std::optional<Metric> metric;  // Unset: the file's, or else L2.
  size_t base_count = 0;         // A random subset, nested within every larger one. 0: all.
  size_t query_count = 0;        // The first so many. 0: all.
  uint64_t seed = 0;             // Picks the subset, and the rows to hold out.
  size_t hold_out = 0;           // So many random rows of `path` are the queries.
  // As in MatrixSource. Queries in a file with the same extension share the base's.
  std::string columns = {};
  std::string queries_columns = {};
  std::string format = {};
  // Sample queries, for algorithms that fit their index to them. Empty: in `path`, if it has any.
  std::string learn_path = {};
  std::string learn_key = {};
};

MatrixSource BaseOf(const DatasetSource& source);

// Nothing if none are named and the base's file holds none.
std::optional<MatrixSource> QueriesOf(const DatasetSource& source);

std::optional<MatrixSource> LearnSetOf(const DatasetSource& source);

// Truth that is named; or else that in the base's file, provided that it is about these vectors
// under this metric. `declared` is the metric of that file.
std::optional<MatrixSource> TruthOf(const DatasetSource& source, std::optional<Metric> declared);

// Refuses keys that contradict one another.
absl::Status CheckSource(const DatasetSource& source);

absl::Status CheckSameDimension(const DatasetSource& source, size_t base, size_t queries);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_DATASET_SOURCE_H_
