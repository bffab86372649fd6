#ifndef EXPERIMENTS_SYSTEM_FILE_LOCK_H_
#define EXPERIMENTS_SYSTEM_FILE_LOCK_H_

#include <optional>
#include <string>

#include "creg/base/file.h"

namespace creg::experiments {

enum class Sharing { kShared, kExclusive };

// A lock lasts as long as its descriptor, so a killed process holds none. The file is made if need
// be. Where the file system has no locks, the descriptor is -1 and the caller is not protected.
Descriptor Lock(const std::string& path, Sharing sharing);

// Nothing if another holds it.
std::optional<Descriptor> TryLock(const std::string& path, Sharing sharing);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_FILE_LOCK_H_
