#ifndef EXPERIMENTS_HARNESS_SETTINGS_H_
#define EXPERIMENTS_HARNESS_SETTINGS_H_

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Fills a loaded participant's points, scored but not timed: one for each search setting of the
// config, or else those that the sweep picks from each of its ladders.
absl::Status ChooseSettings(const StudyConfig& study, Participant& participant);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_SETTINGS_H_
