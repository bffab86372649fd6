#include "experiments/harness/export_run.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/ann_benchmarks_export.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {

absl::Status ExportRun(const std::string& dataset_name, const Participant& participant,
                       const std::string& folder) {
  const Workload& workload = participant.index->workload();
  const size_t k = workload.queries.k;
  const size_t all = workload.queries.count;
  const std::string& algorithm = participant.entry.algorithm.name;
  const std::string own_folder =
      absl::StrCat(folder, "/", FileNameFor(dataset_name), "/", k, "/", FileNameFor(algorithm));
  CREG_RETURN_IF_ERROR(MakeFolder(own_folder));

  CREG_RETURN_IF_ERROR(participant.index->loaded() ? absl::OkStatus()
                                                   : participant.index->Restart());
  ProgressBar bar("Exporting " + algorithm);
  for (const Point& point : participant.points) {
    bar.Update(static_cast<double>(&point - participant.points.data()) / participant.points.size());
    CREG_ASSIGN_OR_RETURN(const Answers answers,
                          participant.index->AnswerAll(point.record.setting));
    Json setting = participant.entry.algorithm.grid;
    setting.update(point.record.setting);
    const PassReply& pass = answers.reply;
    const BuildRecord& build = participant.built->record;
    AnnBenchmarksResult result = {
        .algorithm = algorithm,
        .name = absl::StrCat(algorithm, " ", ToText(setting)),
        .dataset = dataset_name,
        .metric = workload.dataset.metric,
        .k = k,
        .build_seconds = build.seconds,
        .index_bytes = build.file_bytes.value_or(0),
        .best_seconds_per_query = pass.seconds / all,
        .query_seconds = std::vector<double>(all, pass.seconds / all),  // All that a batch tells.
        .neighbors = answers.ids,
        .distances = std::vector<double>(all * k)};
    if (pass.latencies_us.size() == all) {
      std::ranges::transform(pass.latencies_us, result.query_seconds.begin(),
                             [](double microseconds) { return microseconds / 1e6; });
    }
    for (size_t i = 0; i < all * k; ++i) {
      CREG_ASSIGN_OR_RETURN(result.distances[i],
                            workload.scorer.TrueDistance(i / k, answers.ids[i]));
    }
    CREG_RETURN_IF_ERROR(WriteAnnBenchmarksResult(
        absl::StrCat(own_folder, "/", FileNameFor(ToText(setting)), ".hdf5"), result));
  }
  participant.index->Unload();
  return absl::OkStatus();
}

}  // namespace creg::experiments
