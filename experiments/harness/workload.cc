#include "experiments/harness/workload.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {

absl::StatusOr<std::unique_ptr<Workload>> Workload::Create(const Dataset& dataset, Variant variant,
                                                           const StudyConfig& study,
                                                           ScratchFolder& scratch) {
  ProgressBar bar(
      absl::StrCat("Ground truth for ", dataset.base_count, " vectors, k = ", variant.k));
  CREG_ASSIGN_OR_RETURN(
      QuerySet queries,
      variant.task == Task::kSearch
          ? SearchQueries(dataset, variant.k, bar.Callback())
          : ExplorationQueries(dataset, {study.explorations, variant.k, study.seed},
                               bar.Callback()));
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
  return std::make_unique<Workload>(
      Workload{dataset, std::move(queries), std::move(scorer), vertices_path});
}

}  // namespace creg::experiments
