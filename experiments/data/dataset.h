#ifndef EXPERIMENTS_DATA_DATASET_H_
#define EXPERIMENTS_DATA_DATASET_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/metric.h"
#include "experiments/data/dataset_source.h"  // IWYU pragma: export
#include "experiments/data/progress.h"        // IWYU pragma: export
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {

// A checked dataset, in the one form that workers read: .fbin files in the cache.
struct Dataset {
  std::string base_path;
  std::string queries_path;
  size_t base_count = 0;   // The first so many rows of base_path: subsets share one file.
  size_t query_count = 0;  // 0 if the source has no queries.
  size_t dimension = 0;
  Metric metric = Metric::kL2;
  std::string base_checksum;  // Of the base vectors in use, whatever format they came in.
  std::string checksum;       // Of those, the queries and the metric.
  std::string truth_path;     // The supplied truth, checked, as 0-based .ibin. May be empty.
  std::string cache_folder;
  // Sample queries that an algorithm may fit its index to; never those that it is measured on.
  std::string learn_path = {};
  size_t learn_count = 0;
  std::string learn_checksum = {};
  std::optional<MatrixSource> learn_truth = std::nullopt;
  std::vector<uint32_t> explore_rows = {};  // The base rows that its makers explore from, if any.
  std::string report = {};  // For the user: what was taken from its files, a line for each.
};

// Which base rows each query may be answered with. Without masks, all of them.
struct QueryFilters {
  size_t admitted = 0;                           // How many rows each mask admits.
  std::vector<std::vector<uint8_t>> masks = {};  // For each base row, 1 if it is admitted.
  std::vector<uint32_t> of_query = {};           // The position of its mask.

  bool Admits(size_t query, size_t row) const {
    return masks.empty() || masks[of_query[query]][row] != 0;
  }
};

// Queries with their exact answers.
struct QuerySet {
  std::string vectors_path;  // .fbin; the first `count` rows.
  size_t count = 0;
  size_t k = 0;                      // As asked, or all there are.
  std::vector<uint32_t> vertices;    // For exploration: which base row each query is.
  std::vector<uint32_t> truth;       // count x k, nearest first.
  std::vector<double> kth_distance;  // Per query, in ann-benchmarks' units: L2 is not squared.
  QueryFilters filters = {};
};

// Reads and checks everything, so that bad data is refused before any index is built.
absl::StatusOr<Dataset> PrepareDataset(const DatasetSource& source, const std::string& cache_folder,
                                       const ProgressCallback& progress);

absl::StatusOr<MappedVectors> MapBase(const Dataset& dataset);

// The dataset's queries. Truth that is missing or narrower than k is computed and cached.
absl::StatusOr<QuerySet> SearchQueries(const Dataset& dataset, size_t k,
                                       const ProgressCallback& progress);

// The same, each with its nearest among the rows that its filter admits. Cached.
absl::StatusOr<QuerySet> FilteredQueries(const Dataset& dataset, size_t k, QueryFilters filters,
                                         const ProgressCallback& progress);

// An .ibin file of the 100 nearest base rows of each query of the learn set, or of all there are.
absl::StatusOr<std::string> LearnNeighbors(const Dataset& dataset,
                                           const ProgressCallback& progress);

std::string DigestOfRows(const std::vector<uint32_t>& rows);

struct ExplorationSample {
  size_t count = 10000;  // Or all there are.
  size_t k = 1000;
  uint64_t seed = 0;
  bool prefer_listed = false;  // Take the first of Dataset::explore_rows, if it has any.
};

// Distinct random base rows as queries; a row is not among its own answers. Cached.
absl::StatusOr<QuerySet> ExplorationQueries(const Dataset& dataset, const ExplorationSample& sample,
                                            const ProgressCallback& progress);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_DATASET_H_
