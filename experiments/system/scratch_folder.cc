#include "experiments/system/scratch_folder.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cstdlib>
#include <filesystem>

#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"

namespace creg::experiments {
namespace {

Descriptor OpenFolder(const std::string& path) {
  return Descriptor(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW));
}

}  // namespace

absl::StatusOr<ScratchFolder> ScratchFolder::Create() {
  const std::string parent = CacheFolder() + "/scratch";
  CREG_RETURN_IF_ERROR(MakeFolder(parent));
  // Keeps another run from sweeping the new folder away before it is locked.
  const Descriptor turn = OpenFolder(parent);
  flock(turn.get(), LOCK_EX);

  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(parent, ignored)) {
    if (entry.path().filename().string().starts_with("creg-run-") &&
        flock(OpenFolder(entry.path()).get(), LOCK_EX | LOCK_NB) == 0) {
      std::filesystem::remove_all(entry.path(), ignored);
    }
  }
  std::string path = parent + "/creg-run-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) return absl::ErrnoToStatus(errno, parent + ": cannot write");
  Descriptor lock = OpenFolder(path);
  flock(lock.get(), LOCK_EX);
  return ScratchFolder(std::move(path), std::move(lock));
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  if (lock_.get() >= 0) std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::NewPath() { return path_ + "/" + std::to_string(handed_out_++); }

}  // namespace creg::experiments
