#ifndef EXPERIMENTS_CONFIG_OVERRIDES_H_
#define EXPERIMENTS_CONFIG_OVERRIDES_H_

#include <string>
#include <vector>

#include "experiments/config/config.h"

namespace creg::experiments {

// What the command line changes in a config.

// Keeps the named datasets, if any is named, and likewise chooses algorithms, by name or type. A
// word that is no name may be a list of names, with commas between them.
absl::Status KeepOnly(const std::vector<std::string>& words, Config& config);

// Gives each compiled algorithm a twin that runs in `worker`, with this after its name.
inline constexpr char kTwinSuffix[] = ", other worker";
void AddTwins(const std::string& worker, Config& config);

// Keeps two algorithms alone, in the studies that have both, to be compared with each other.
absl::Status KeepPair(const std::string& baseline, const std::string& candidate, Config& config);

// Makes each race go on until it can tell whether an algorithm is slower than its baseline by more
// than `tolerance`.
void TimeForGate(double tolerance, Config& config);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_OVERRIDES_H_
