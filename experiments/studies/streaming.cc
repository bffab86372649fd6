#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/drift.h"
#include "experiments/studies/entries.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

// Both datasets hold the same vectors, though perhaps in another order.
std::vector<Entry> FreshAndChurned(const StudyInput& input, const Dataset& for_fresh,
                                   const Dataset& after_churn, const Churn& churn) {
  std::vector<Entry> entries;
  for (const AlgorithmConfig& fresh : input.config.algorithms) {
    entries.push_back({fresh, for_fresh});
    AlgorithmConfig churned = fresh;
    churned.name += kChurnedSuffix;
    if (!churned.baseline.empty()) churned.baseline += kChurnedSuffix;
    entries.push_back(
        {.algorithm = churned, .dataset = after_churn, .earlier_stage = fresh, .churn = churn});
  }
  return entries;
}

}  // namespace

absl::StatusOr<std::vector<Entry>> StreamingEntries(const StudyInput& input) {
  const StudyConfig& study = input.study;
  const size_t size = input.dataset.base_count / (study.drift ? 3 : 2);
  if (size < study.slices) {
    return absl::InvalidArgumentError(absl::StrCat("\"slices\" asks for ", study.slices, ", and ",
                                                   study.drift ? "a third" : "half",
                                                   " of the dataset is only ", size, " vectors"));
  }
  if (study.drift && !input.dataset.base_path.empty()) {
    ProgressBar bar("Ordering " + input.config.name + " cluster by cluster");
    CREG_ASSIGN_OR_RETURN(const Drift drift,
                          DriftThrough(input.dataset, study.clusters, study.seed, bar.Callback()));
    return FreshAndChurned(input, drift.last_shuffled, drift.last,
                           {drift.pool, study.slices, study.turnovers, drift.first});
  }
  // A dataset that is not at hand is planned from its sizes alone, with drift or without.
  CREG_ASSIGN_OR_RETURN(const Dataset pool, input.draw(2 * size));
  CREG_ASSIGN_OR_RETURN(const Dataset indexed, input.draw(size));
  return FreshAndChurned(input, indexed, indexed, {pool, study.slices, study.turnovers});
}

}  // namespace creg::experiments
