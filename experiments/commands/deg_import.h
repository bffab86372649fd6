#ifndef EXPERIMENTS_COMMANDS_DEG_IMPORT_H_
#define EXPERIMENTS_COMMANDS_DEG_IMPORT_H_

#include <string>

#include "creg/index.h"

namespace creg::experiments {

// A deglib graph with the same edges and labels. Refuses one that is not regular and connected.
absl::StatusOr<Index> ImportDeg(const std::string& path);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_COMMANDS_DEG_IMPORT_H_
