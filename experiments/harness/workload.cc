#include "experiments/harness/workload.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "experiments/data/filters.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

absl::StatusOr<QueryFilters> FiltersFor(const Dataset& dataset, const FilterCase& filter,
                                        const StudyConfig& study) {
  if (filter.kind == kRandomFilter) return RandomFilters(dataset, filter.share, study.seed);
  CREG_ASSIGN_OR_RETURN(const Clusters clusters, FindClusters(dataset, study.clusters, study.seed));
  return OtherClustersFilters(clusters, filter.share, study.seed);
}

absl::StatusOr<QuerySet> QueriesFor(const Dataset& dataset, const Variant& variant,
                                    const StudyConfig& study, const ProgressCallback& progress) {
  if (variant.task != Task::kSearch) {
    return ExplorationQueries(
        dataset,
        {.count = study.explorations, .k = variant.k, .seed = study.seed, .prefer_listed = true},
        progress);
  }
  if (variant.filter.kind.empty()) return SearchQueries(dataset, variant.k, progress);
  CREG_ASSIGN_OR_RETURN(QueryFilters filters, FiltersFor(dataset, variant.filter, study));
  return FilteredQueries(dataset, variant.k, std::move(filters), progress);
}

absl::Status WriteFilters(ScratchFolder& scratch, Workload& workload) {
  const QueryFilters& filters = workload.queries.filters;
  workload.masks_path = scratch.NewPath();
  CREG_ASSIGN_OR_RETURN(AtomicFile masks, AtomicFile::Create(workload.masks_path));
  for (const std::vector<uint8_t>& mask : filters.masks) {
    CREG_RETURN_IF_ERROR(masks.Write(mask.data(), mask.size()));
  }
  CREG_RETURN_IF_ERROR(masks.Commit());
  workload.choices_path = scratch.NewPath();
  CREG_ASSIGN_OR_RETURN(AtomicFile choices, AtomicFile::Create(workload.choices_path));
  CREG_RETURN_IF_ERROR(
      choices.Write(filters.of_query.data(), filters.of_query.size() * sizeof(uint32_t)));
  return choices.Commit();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Workload>> Workload::Create(const Dataset& dataset,
                                                           const Variant& variant,
                                                           const StudyConfig& study,
                                                           ScratchFolder& scratch) {
  ProgressBar bar(
      absl::StrCat("Ground truth for ", dataset.base_count, " vectors, k = ", variant.k));
  CREG_ASSIGN_OR_RETURN(QuerySet queries, QueriesFor(dataset, variant, study, bar.Callback()));
  CREG_ASSIGN_OR_RETURN(Scorer scorer, Scorer::Create(dataset, queries));

  std::string vertices_path;
  if (variant.task != Task::kSearch) {
    vertices_path = scratch.NewPath();
    CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(vertices_path));
    Random random(study.seed, /*stream=*/0x5eed);
    for (const uint32_t vertex : queries.vertices) {
      const uint32_t seed =
          variant.task == Task::kExplore ? vertex : random.Below(dataset.base_count);
      const uint32_t pair[] = {vertex, seed};
      CREG_RETURN_IF_ERROR(file.Write(pair, sizeof pair));
    }
    CREG_RETURN_IF_ERROR(file.Commit());
  }
  auto workload = std::make_unique<Workload>(
      Workload{dataset, std::move(queries), std::move(scorer), vertices_path});
  if (!variant.filter.kind.empty()) CREG_RETURN_IF_ERROR(WriteFilters(scratch, *workload));
  return workload;
}

}  // namespace creg::experiments
