#ifndef EXPERIMENTS_SYSTEM_SCRATCH_FOLDER_H_
#define EXPERIMENTS_SYSTEM_SCRATCH_FOLDER_H_

#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "creg/base/file.h"

namespace creg::experiments {

// A run's own folder in the cache, so that finished work can be renamed into place. It goes with
// the object; what killed runs left behind goes when the next one is made.
class ScratchFolder {
 public:
  static absl::StatusOr<ScratchFolder> Create();

  ScratchFolder(ScratchFolder&& other) noexcept
      : path_(std::exchange(other.path_, "")),
        lock_(std::move(other.lock_)),
        handed_out_(other.handed_out_) {}
  ~ScratchFolder();

  // A path in it that has not been handed out before.
  std::string NewPath();

 private:
  ScratchFolder(std::string path, Descriptor lock)
      : path_(std::move(path)), lock_(std::move(lock)) {}

  std::string path_;
  Descriptor lock_;  // Held for as long as the folder is in use.
  size_t handed_out_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_SCRATCH_FOLDER_H_
