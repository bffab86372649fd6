#ifndef EXPERIMENTS_CONFIG_CLAIMED_BUILDS_H_
#define EXPERIMENTS_CONFIG_CLAIMED_BUILDS_H_

#include <string>

#include "experiments/config/config.h"

namespace creg::experiments {

// How often an algorithm's build is timed: as the study says, or else often enough for an interval
// if one of the config's claims is about that time.
size_t BuildRepeats(const Config& config, const StudyConfig& study, const std::string& algorithm);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_CLAIMED_BUILDS_H_
