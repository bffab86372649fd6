#ifndef EXPERIMENTS_CONFIG_USER_CODE_H_
#define EXPERIMENTS_CONFIG_USER_CODE_H_

#include "experiments/config/config.h"
#include "experiments/config/node.h"

namespace creg::experiments {

// Reads the keys that name a user's class or program. Other types refuse them.
void ReadUserCode(const Layers& layers, AlgorithmConfig& algorithm);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_USER_CODE_H_
