#ifndef EXPERIMENTS_SYSTEM_INSTALLATION_H_
#define EXPERIMENTS_SYSTEM_INSTALLATION_H_

// What differs between a checkout's build, which is for one instruction set, and a wheel, which has
// a worker for each.

#include <optional>
#include <string>

#include "creg/simd.h"

namespace creg::experiments {

// The `creg` program that is running.
std::string OwnProgram();

// In a wheel, the JSON file that tells what it was built from.
std::optional<std::string> WheelRecord();

// The instruction set of every algorithm in a study. A wheel's launcher names it in $CREG_HARDWARE.
SimdLevel WorkerSimdLevel();

// The worker for that level.
std::string WorkerPath();

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_INSTALLATION_H_
