#ifndef EXPERIMENTS_CONFIG_DATASET_ENTRY_H_
#define EXPERIMENTS_CONFIG_DATASET_ENTRY_H_

#include "experiments/config/config.h"
#include "experiments/config/node.h"

namespace creg::experiments {

// Reads an entry of "datasets": an object, or a name that `creg data get` knows. Leaves its
// algorithms empty. Throws ConfigError.
DatasetConfig ReadDataset(const Node& entry);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_DATASET_ENTRY_H_
