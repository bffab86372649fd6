#include "experiments/data/ann_benchmarks_export.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/hdf5_file.h"
#include "experiments/data/formats/hdf5_writer.h"

namespace creg::experiments {

absl::Status WriteAnnBenchmarksResult(const std::string& path, const AnnBenchmarksResult& result) {
  const size_t queries = result.query_seconds.size();
  if (result.neighbors.empty() || result.neighbors.size() != queries * result.k ||
      result.distances.size() != result.neighbors.size()) {
    return absl::InternalError(
        absl::StrCat(path, ": the neighbours and distances are not ", queries, " x ", result.k));
  }
  const auto found = static_cast<double>(
      std::ranges::count_if(result.neighbors, [](int64_t id) { return id >= 0; }));

  CREG_ASSIGN_OR_RETURN(Hdf5Writer file, Hdf5Writer::Create(path));
  CREG_RETURN_IF_ERROR(file.SetAttributes({
      {"algo", result.algorithm},
      {"name", result.name},
      {"dataset", result.dataset},
      {"count", static_cast<int64_t>(result.k)},
      {"distance", Hdf5DistanceName(result.metric)},
      {"build_time", result.build_seconds},
      {"index_size", static_cast<double>(result.index_bytes) / 1024},
      {"best_search_time", result.best_seconds_per_query},
      {"candidates", found / static_cast<double>(queries)},
      {"run_count", static_cast<int64_t>(result.run_count)},
      {"batch_mode", false},
      {"expect_extra", false},
  }));
  CREG_RETURN_IF_ERROR(file.AddDataset("times", kFloat32, {queries}));
  CREG_RETURN_IF_ERROR(file.WriteRows("times", 0, queries, kFloat64, result.query_seconds.data()));
  CREG_RETURN_IF_ERROR(file.AddDataset("neighbors", kInt32, {queries, result.k}));
  CREG_RETURN_IF_ERROR(file.WriteRows("neighbors", 0, queries, kInt64, result.neighbors.data()));
  CREG_RETURN_IF_ERROR(file.AddDataset("distances", kFloat32, {queries, result.k}));
  CREG_RETURN_IF_ERROR(file.WriteRows("distances", 0, queries, kFloat64, result.distances.data()));
  return file.Commit();
}

}  // namespace creg::experiments
