#ifndef CREG_STORAGE_PAGES_H_
#define CREG_STORAGE_PAGES_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "creg/base/file.h"

namespace creg {

constexpr size_t RoundUp(size_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

// Zeroed memory straight from the kernel, on huge pages where it grants them. Growing moves page
// tables, not bytes, and untouched pages cost nothing, so growth never doubles the peak.
class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  // Part of a file, which can then only be read.
  static absl::StatusOr<Pages> Map(const InputFile& file, uint64_t offset, size_t bytes);

  // Keeps the content, but may move it.
  absl::Status Reserve(size_t bytes);

  void* data() const { return start_ + lead_; }

 private:
  char* start_ = nullptr;
  size_t length_ = 0;
  size_t lead_ = 0;  // A file is mapped from a page boundary.
};

}  // namespace creg

#endif  // CREG_STORAGE_PAGES_H_
