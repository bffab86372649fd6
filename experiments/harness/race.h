#ifndef EXPERIMENTS_HARNESS_RACE_H_
#define EXPERIMENTS_HARNESS_RACE_H_

#include <string>
#include <vector>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Times those who have qualified in rounds, each in fresh processes, until the study's ratios are
// sharp or its time is spent. A participant's failure is its own, and no error.
absl::StatusOr<TimingRecord> Race(const StudyConfig& study, const std::string& label,
                                  const Field& field, Estimator& estimator);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RACE_H_
