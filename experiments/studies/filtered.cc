#include <algorithm>

#include "creg/base/status_macros.h"
#include "experiments/data/filters.h"
#include "experiments/studies/entries.h"

namespace creg::experiments {

absl::StatusOr<std::vector<Entry>> FilteredEntries(const StudyInput& input) {
  const StudyConfig& study = input.study;
  double largest_share = 0;
  for (const Variant& variant : study.variants) {
    if (variant.filter.kind != kOtherClustersFilter) continue;
    largest_share = std::max(largest_share, variant.filter.share);
  }
  // A share that the other clusters cannot fill is refused now, and not after the builds.
  if (largest_share > 0 && !input.dataset.base_path.empty()) {
    CREG_ASSIGN_OR_RETURN(const Clusters clusters,
                          FindClusters(input.dataset, study.clusters, study.seed));
    CREG_RETURN_IF_ERROR(OtherClustersFilters(clusters, largest_share, study.seed).status());
  }
  return AnnsEntries(input);
}

}  // namespace creg::experiments
