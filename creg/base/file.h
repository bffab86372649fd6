#ifndef CREG_BASE_FILE_H_
#define CREG_BASE_FILE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace creg {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }

 private:
  int fd_;
};

// A regular file, open for reading. Every error names it.
class InputFile {
 public:
  static absl::StatusOr<InputFile> Open(const std::string& path);

  // Reads exactly `bytes`, or fails. Safe from many threads.
  absl::Status ReadAt(uint64_t offset, void* out, size_t bytes) const;

  const std::string& path() const { return path_; }
  uint64_t size() const { return size_; }
  int descriptor() const { return fd_.get(); }

 private:
  InputFile(std::string path, Descriptor fd, uint64_t size)
      : path_(std::move(path)), fd_(std::move(fd)), size_(size) {}

  std::string path_;
  Descriptor fd_;
  uint64_t size_;
};

// A file that appears at its path, whole, on Commit(), and otherwise leaves the path untouched.
class AtomicFile {
 public:
  static absl::StatusOr<AtomicFile> Create(const std::string& path);

  AtomicFile(AtomicFile&& other) noexcept;
  ~AtomicFile();

  // Appends, through a buffer.
  absl::Status Write(const void* data, size_t bytes);
  absl::Status Write(std::string_view text) { return Write(text.data(), text.size()); }

  // Flushes to the disk, then renames.
  absl::Status Commit();

  // For libraries that write by name. They must overwrite this file, not replace it.
  const std::string& temporary_path() const { return temporary_path_; }

 private:
  AtomicFile(std::string path, std::string temporary_path, Descriptor fd)
      : path_(std::move(path)), temporary_path_(std::move(temporary_path)), fd_(std::move(fd)) {}

  absl::Status WriteThrough(std::string_view bytes);

  std::string path_;
  std::string temporary_path_;  // Empty once committed or moved from.
  Descriptor fd_;
  std::string buffer_;
};

absl::Status WriteFileAtomically(const std::string& path, std::string_view content);

// Refuses a file of more than `max_bytes`.
absl::StatusOr<std::string> ReadFile(const std::string& path, uint64_t max_bytes);

}  // namespace creg

#endif  // CREG_BASE_FILE_H_
