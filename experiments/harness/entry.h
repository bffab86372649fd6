#ifndef EXPERIMENTS_HARNESS_ENTRY_H_
#define EXPERIMENTS_HARNESS_ENTRY_H_

#include <optional>
#include <string>

#include "experiments/config/config.h"
#include "experiments/harness/churn.h"

namespace creg::experiments {

// One curve that a study wants.
struct Entry {
  AlgorithmConfig algorithm;
  Dataset dataset;
  std::string group = {};
  // The build to go on from. Without it, the one that the algorithm's type names, if any.
  std::optional<AlgorithmConfig> earlier_stage = std::nullopt;
  std::optional<Churn> churn = std::nullopt;  // Of `earlier_stage`, which is then in the race too.
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_ENTRY_H_
