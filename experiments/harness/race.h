#ifndef EXPERIMENTS_HARNESS_RACE_H_
#define EXPERIMENTS_HARNESS_RACE_H_

#include <string>
#include <vector>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Picks each loaded participant's settings and scores them. Then it times them all in rounds, each
// in fresh processes, until the study's ratios are sharp or its time is spent. A participant's
// failure is its own, and no error.
absl::StatusOr<TimingRecord> Race(const StudyConfig& study, const std::string& label,
                                  std::vector<Participant>& participants, Estimator& estimator);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RACE_H_
