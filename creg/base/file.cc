#include "creg/base/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

constexpr size_t kBufferBytes = 1 << 18;

absl::Status SystemError(const std::string& path, const char* action) {
  const int error = errno;
  return {absl::ErrnoToStatusCode(error),
          absl::StrCat(path, ": cannot ", action, ": ", std::generic_category().message(error))};
}

// Makes a rename survive a power cut. Best effort: not every file system syncs folders.
void SyncFolderOf(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  const Descriptor fd(open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (fd.get() >= 0) fsync(fd.get());
}

}  // namespace

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

absl::StatusOr<InputFile> InputFile::Open(const std::string& path) {
  // O_NONBLOCK: opening a named pipe would otherwise wait for a writer.
  Descriptor fd(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat info {};
  if (fd.get() < 0 || fstat(fd.get(), &info) != 0) return SystemError(path, "open");
  if (!S_ISREG(info.st_mode)) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": not a regular file"));
  }
  return InputFile(path, std::move(fd), info.st_size);
}

absl::Status InputFile::ReadAt(uint64_t offset, void* out, size_t bytes) const {
  for (size_t done = 0; done < bytes;) {
    const ssize_t got = pread(fd_.get(), static_cast<char*>(out) + done, bytes - done,
                              static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) return SystemError(path_, "read");
    if (got == 0) {
      return absl::DataLossError(absl::StrCat(path_, ": cut short: ", offset + bytes,
                                              " bytes are needed, and it has ", size_));
    }
    done += got;
  }
  return absl::OkStatus();
}

absl::StatusOr<AtomicFile> AtomicFile::Create(const std::string& path) {
  struct stat previous {};
  const bool exists = stat(path.c_str(), &previous) == 0;
  if (exists && !S_ISREG(previous.st_mode)) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": cannot write: not a regular file"));
  }
  // Writing to a link replaces what it points to, as a plain write would.
  std::error_code unresolved;
  std::string target = exists ? std::filesystem::canonical(path, unresolved).string() : path;
  if (unresolved) target = path;

  static std::atomic<uint64_t> serial{0};
  while (true) {
    std::string temporary = absl::StrCat(target, ".", getpid(), "-", serial++, ".partial");
    Descriptor fd(open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (fd.get() < 0 && errno == EEXIST) continue;
    if (fd.get() < 0) return SystemError(path, "write");
    if (exists) fchmod(fd.get(), previous.st_mode & 0777);
    return AtomicFile(std::move(target), std::move(temporary), std::move(fd));
  }
}

AtomicFile::AtomicFile(AtomicFile&& other) noexcept
    : path_(std::move(other.path_)),
      temporary_path_(std::exchange(other.temporary_path_, {})),
      fd_(std::move(other.fd_)),
      buffer_(std::move(other.buffer_)) {}

AtomicFile::~AtomicFile() {
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

absl::Status AtomicFile::Write(const void* data, size_t bytes) {
  const std::string_view added(static_cast<const char*>(data), bytes);
  if (buffer_.size() + bytes > kBufferBytes) {
    CREG_RETURN_IF_ERROR(WriteThrough(buffer_));
    buffer_.clear();
    if (bytes > kBufferBytes) return WriteThrough(added);
  }
  buffer_.append(added);
  return absl::OkStatus();
}

absl::Status AtomicFile::WriteThrough(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(fd_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return SystemError(path_, "write");
    bytes.remove_prefix(written);
  }
  return absl::OkStatus();
}

absl::Status AtomicFile::Commit() {
  CREG_RETURN_IF_ERROR(WriteThrough(buffer_));
  buffer_.clear();
  if (fsync(fd_.get()) != 0 || rename(temporary_path_.c_str(), path_.c_str()) != 0) {
    return SystemError(path_, "write");
  }
  temporary_path_.clear();
  SyncFolderOf(path_);
  return absl::OkStatus();
}

absl::Status WriteFileAtomically(const std::string& path, std::string_view content) {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  CREG_RETURN_IF_ERROR(file.Write(content));
  return file.Commit();
}

absl::StatusOr<std::string> ReadFile(const std::string& path, uint64_t max_bytes) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  if (file.size() > max_bytes) {
    return absl::InvalidArgumentError(
        absl::StrCat(path, ": has ", file.size(), " bytes; the limit is ", max_bytes));
  }
  std::string content(file.size(), '\0');
  CREG_RETURN_IF_ERROR(file.ReadAt(0, content.data(), content.size()));
  return content;
}

}  // namespace creg
