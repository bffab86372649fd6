#ifndef EXPERIMENTS_HARNESS_QUALIFYING_H_
#define EXPERIMENTS_HARNESS_QUALIFYING_H_

#include <functional>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Readies the builds of one algorithm for a race: `load` gives each its index, and then its
// settings are picked and scored. The builds of a grid meet in short bouts, a few at a time so that
// they need not fit the memory together, and those that are clearly beaten drop out. No speed from
// a bout enters a ratio, so a build that was lucky here gains nothing by it.
absl::Status Qualify(const StudyConfig& study, const Field& builds,
                     const std::function<void(Participant&)>& load, Estimator& estimator);

// Unloads each build whose settings within the study's recall range have all retired.
void DropBeatenBuilds(const StudyConfig& study, const Field& field);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_QUALIFYING_H_
