#include "experiments/harness/export_run.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/ann_benchmarks_export.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {

absl::Status ExportRun(const std::string& dataset_name, const Runner& runner,
                       const std::string& folder) {
  const Course& course = runner.contestant->course();
  const size_t k = course.queries.k;
  const size_t all = course.queries.count;
  const std::string& algorithm = runner.entry.algorithm.name;
  const std::string own_folder =
      absl::StrCat(folder, "/", FileNameFor(dataset_name), "/", k, "/", FileNameFor(algorithm));
  CREG_RETURN_IF_ERROR(MakeFolder(own_folder));

  ProgressBar bar("Exporting " + algorithm);
  for (const Point& point : runner.points) {
    bar.Update(static_cast<double>(&point - runner.points.data()) / runner.points.size());
    CREG_ASSIGN_OR_RETURN(
        const PassResult pass,
        runner.contestant->Run(point.setting, {.count = all, .min_count = all, .max_seconds = 0}));
    const Json& file_bytes = runner.index->record["file_bytes"];
    AnnBenchmarksResult result = {
        .algorithm = algorithm,
        .name = absl::StrCat(algorithm, " ", ToText(point.setting)),
        .dataset = dataset_name,
        .metric = course.dataset.metric,
        .k = k,
        .build_seconds = runner.index->record["seconds"],
        .index_bytes = file_bytes.is_number() ? file_bytes.get<uint64_t>() : 0,
        .best_seconds_per_query = pass.seconds / all,
        .query_seconds = std::vector<double>(all, pass.seconds / all),  // All that a batch tells.
        .neighbors = pass.ids,
        .distances = std::vector<double>(all * k)};
    if (pass.latencies_us.size() == all) {
      std::ranges::transform(pass.latencies_us, result.query_seconds.begin(),
                             [](double microseconds) { return microseconds / 1e6; });
    }
    for (size_t i = 0; i < all * k; ++i) {
      CREG_ASSIGN_OR_RETURN(result.distances[i], course.scorer.TrueDistance(i / k, pass.ids[i]));
    }
    CREG_RETURN_IF_ERROR(WriteAnnBenchmarksResult(
        absl::StrCat(own_folder, "/", FileNameFor(ToText(point.setting)), ".hdf5"), result));
  }
  return absl::OkStatus();
}

}  // namespace creg::experiments
