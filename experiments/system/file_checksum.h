#ifndef EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_
#define EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_

#include <algorithm>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {

// Adds a file's bytes from `offset` on, a megabyte at a time.
inline absl::Status AddFileTo(Checksum& checksum, const std::string& path, uint64_t offset = 0) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  for (std::string block; offset < file.size(); offset += block.size()) {
    block.resize(std::min<uint64_t>(1 << 20, file.size() - offset));
    CREG_RETURN_IF_ERROR(file.ReadAt(offset, block.data(), block.size()));
    checksum.Add(block);
  }
  return absl::OkStatus();
}

inline absl::StatusOr<std::string> ChecksumOfFiles(const std::vector<std::string>& paths) {
  Checksum all;
  for (const std::string& path : paths) {
    Checksum one;
    CREG_RETURN_IF_ERROR(AddFileTo(one, path));
    all.Add(one.hex());
  }
  return all.hex();
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_FILE_CHECKSUM_H_
