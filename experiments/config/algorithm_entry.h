#ifndef EXPERIMENTS_CONFIG_ALGORITHM_ENTRY_H_
#define EXPERIMENTS_CONFIG_ALGORITHM_ENTRY_H_

#include <vector>

#include "experiments/config/config.h"
#include "experiments/config/node.h"

namespace creg::experiments {

// Resolves an entry of "algorithms" for one dataset: one build, or one for each place on its grid.
// The entry is an object, or the name of one of the `definitions`. Throws ConfigError.
std::vector<AlgorithmConfig> ReadAlgorithm(const Node& entry, const Layers& definitions,
                                           const DatasetConfig& dataset);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_ALGORITHM_ENTRY_H_
