#ifndef CREG_STORAGE_PAGES_H_
#define CREG_STORAGE_PAGES_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"

namespace creg {

// Zeroed memory straight from the kernel, on huge pages where it grants them. Growing moves page
// tables, not bytes, and untouched pages cost nothing, so growth never doubles the peak.
class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  // Keeps the content, but may move it.
  absl::Status Reserve(size_t bytes);

  void* data() const { return start_; }

 private:
  char* start_ = nullptr;
  size_t length_ = 0;
};

}  // namespace creg

#endif  // CREG_STORAGE_PAGES_H_
