#ifndef EXPERIMENTS_DATA_ANN_BENCHMARKS_EXPORT_H_
#define EXPERIMENTS_DATA_ANN_BENCHMARKS_EXPORT_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "creg/metric.h"

namespace creg::experiments {

// One algorithm at one search setting.
struct AnnBenchmarksResult {
  std::string algorithm;  // Runs that share it form one curve.
  std::string name;       // The algorithm with its settings.
  std::string dataset;
  Metric metric = Metric::kL2;
  size_t k = 0;
  double build_seconds = 0;
  uint64_t index_bytes = 0;
  double best_seconds_per_query = 0;  // The mean of the fastest pass.
  size_t run_count = 1;
  std::vector<double> query_seconds;  // Per query.
  std::vector<int64_t> neighbors;     // Queries x k, padded with -1.
  std::vector<double> distances;      // Queries x k, from Scorer::TrueDistance.
};

// Writes ann-benchmarks' HDF5 result layout, atomically. Its plots look for such files under
// results/DATASET/K/ALGORITHM/.
absl::Status WriteAnnBenchmarksResult(const std::string& path, const AnnBenchmarksResult& result);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_ANN_BENCHMARKS_EXPORT_H_
