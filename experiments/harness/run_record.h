#ifndef EXPERIMENTS_HARNESS_RUN_RECORD_H_
#define EXPERIMENTS_HARNESS_RUN_RECORD_H_

#include <string>

#include "experiments/harness/race.h"

namespace creg::experiments {

// A "run" of docs/results-format.md, but for its "graph". Ratios are to `reference`, a runner of
// the same race, if that is not null.
Json RunRecord(const std::string& dataset_name, Variant variant, const Runner& runner,
               const Runner* reference);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RUN_RECORD_H_
