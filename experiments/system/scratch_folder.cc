#include "experiments/system/scratch_folder.h"

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>

#include "creg/base/status_macros.h"
#include "experiments/system/file_lock.h"
#include "experiments/system/locations.h"

namespace creg::experiments {

absl::StatusOr<ScratchFolder> ScratchFolder::Create() {
  const std::string parent = CacheFolder() + "/scratch";
  CREG_RETURN_IF_ERROR(MakeFolder(parent));
  // Keeps another run from sweeping the new folder away before it is locked.
  const Descriptor turn = Lock(CacheFolder() + "/scratch.lock", Sharing::kExclusive);

  // Only this machine's: some file systems do not show it the locks of others.
  std::array<char, 256> host = {};
  gethostname(host.data(), host.size() - 1);
  const std::string prefix = "run-" + FileNameFor(host.data()) + ".";
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(parent, ignored)) {
    if (!entry.path().filename().string().starts_with(prefix)) continue;
    const std::optional<Descriptor> unused = TryLock(entry.path() / "lock", Sharing::kExclusive);
    if (unused && unused->get() >= 0) std::filesystem::remove_all(entry.path(), ignored);
  }
  std::string path = parent + "/" + prefix + "XXXXXX";
  if (mkdtemp(path.data()) == nullptr) return absl::ErrnoToStatus(errno, parent + ": cannot write");
  Descriptor lock = Lock(path + "/lock", Sharing::kExclusive);
  return ScratchFolder(std::move(path), std::move(lock));
}

ScratchFolder::~ScratchFolder() {
  lock_ = Descriptor();  // NFS keeps a folder that holds an open file.
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::NewPath() { return path_ + "/" + std::to_string(handed_out_++); }

}  // namespace creg::experiments
