#ifndef EXPERIMENTS_HARNESS_RUN_RECORD_H_
#define EXPERIMENTS_HARNESS_RUN_RECORD_H_

#include <string>

#include "experiments/harness/race.h"

namespace creg::experiments {

// The runners of the same race that ratios are taken against. Either may be null.
struct Yardsticks {
  const Runner* reference;
  const Runner* fresh;  // For a churned index: the same before its churn.
};

// A "run" of docs/results-format.md, but for its "graph".
Json RunRecord(const std::string& dataset_name, Variant variant, const Runner& runner,
               Yardsticks yardsticks);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RUN_RECORD_H_
