#ifndef EXPERIMENTS_CONFIG_SEARCH_ENTRY_H_
#define EXPERIMENTS_CONFIG_SEARCH_ENTRY_H_

#include "experiments/config/config.h"
#include "experiments/config/node.h"

namespace creg::experiments {

// Fills in the algorithm's `settings` from lists, or its `ladders` if one key has a range.
void ReadSearch(const Node& search, AlgorithmConfig& algorithm);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_SEARCH_ENTRY_H_
