#ifndef EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_
#define EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {

// For programs and sources: each file is read whole.
inline absl::StatusOr<std::string> ChecksumOfFiles(const std::vector<std::string>& paths) {
  Checksum all;
  for (const std::string& path : paths) {
    CREG_ASSIGN_OR_RETURN(const std::string content, ReadFile(path, 1 << 30));
    all.Add(Checksum().Add(content).hex());
  }
  return all.hex();
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_
