#include "experiments/system/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

namespace creg::experiments {
namespace {

std::optional<Descriptor> Acquire(const std::string& path, Sharing sharing, int flags) {
  // NFS shares a lock among machines only if it is on a file that is open for writing.
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666));
  flags |= sharing == Sharing::kShared ? LOCK_SH : LOCK_EX;
  while (flock(file.get(), flags) != 0) {
    if (errno == EWOULDBLOCK) return std::nullopt;
    if (errno != EINTR) return Descriptor();
  }
  return file;
}

}  // namespace

Descriptor Lock(const std::string& path, Sharing sharing) {
  return Acquire(path, sharing, 0).value_or(Descriptor());
}

std::optional<Descriptor> TryLock(const std::string& path, Sharing sharing) {
  return Acquire(path, sharing, LOCK_NB);
}

}  // namespace creg::experiments
