#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/studies/entries.h"

namespace creg::experiments {

absl::StatusOr<std::vector<Entry>> StreamingEntries(const StudyInput& input) {
  const StudyConfig& study = input.study;
  const size_t half = input.dataset.base_count / 2;
  if (half < study.slices) {
    return absl::InvalidArgumentError(absl::StrCat("\"slices\" asks for ", study.slices,
                                                   ", and half of the dataset is only ", half,
                                                   " vectors"));
  }
  CREG_ASSIGN_OR_RETURN(const Dataset pool, input.draw(2 * half));
  CREG_ASSIGN_OR_RETURN(const Dataset indexed, input.draw(half));
  std::vector<Entry> entries;
  for (const AlgorithmConfig& fresh : input.config.algorithms) {
    entries.push_back({fresh, indexed});
    AlgorithmConfig churned = fresh;
    churned.name += kChurnedSuffix;
    if (!churned.baseline.empty()) churned.baseline += kChurnedSuffix;
    entries.push_back({.algorithm = churned,
                       .dataset = indexed,
                       .earlier_stage = fresh,
                       .churn = Churn{pool, study.slices, study.turnovers}});
  }
  return entries;
}

}  // namespace creg::experiments
