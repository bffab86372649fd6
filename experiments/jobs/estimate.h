#ifndef EXPERIMENTS_JOBS_ESTIMATE_H_
#define EXPERIMENTS_JOBS_ESTIMATE_H_

#include <string>

#include "experiments/jobs/backlog.h"

namespace creg::experiments {

// For --dry-run: the hours and the memory that the backlog needs, by the config's own "estimate"s.
// It is empty if there are none.
std::string DescribeEstimate(const Backlog& backlog);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_ESTIMATE_H_
