#ifndef EXPERIMENTS_CONFIG_STUDY_ENTRY_H_
#define EXPERIMENTS_CONFIG_STUDY_ENTRY_H_

#include <string>
#include <vector>

#include "experiments/config/config.h"
#include "experiments/config/node.h"
#include "experiments/config/plan_size.h"

namespace creg::experiments {

// Every key that some study takes.
const std::vector<std::string>& StudyKeys();

// `study` is its own object, then what it includes or inherits. Throws ConfigError.
StudyConfig ReadStudy(const Layers& study, PlanSize& size);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_STUDY_ENTRY_H_
