#ifndef EXPERIMENTS_HARNESS_REVIEW_H_
#define EXPERIMENTS_HARNESS_REVIEW_H_

#include <vector>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// Says who is compared with whom, hands the samples so far to the estimator, and leaves its
// estimates and its advice for the next round with the participants.
absl::StatusOr<Review> ReviewRace(const StudyConfig& study, Field field, Estimator& estimator);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_REVIEW_H_
