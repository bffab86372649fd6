#ifndef CREG_BASE_PAGES_H_
#define CREG_BASE_PAGES_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "creg/base/file.h"

namespace creg {

constexpr size_t RoundUp(size_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

// Huge pages spare a search most of its TLB misses. A table that is mostly never written is better
// off without them, since one write would then cost two megabytes.
enum class PageSize { kHuge, kSmall };

// Zeroed memory straight from the kernel. Growing moves page tables, not bytes, and untouched pages
// cost nothing, so growth never doubles the peak.
//
// Invariant: of the `addresses_` bytes at `start_`, the first `usable_` can be read and written.
class Pages {
 public:
  explicit Pages(PageSize page_size = PageSize::kHuge) : page_size_(page_size) {}
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  // Maps part of a file, which can then only be read.
  static absl::StatusOr<Pages> Map(const InputFile& file, uint64_t offset, size_t bytes);

  // Makes `bytes` usable and keeps the content. The content moves unless the addresses suffice.
  absl::Status Reserve(size_t bytes);

  // Takes addresses for `bytes`, but no memory. The content may move now, so that it need not move
  // later, when other threads are reading it.
  absl::Status ReserveAddresses(size_t bytes);

  void* data() const { return start_ + lead_; }

 private:
  size_t WholePages(size_t bytes) const;
  absl::Status MoveTo(size_t addresses, size_t usable);

  PageSize page_size_ = PageSize::kHuge;
  char* start_ = nullptr;
  size_t addresses_ = 0;
  size_t usable_ = 0;
  size_t lead_ = 0;  // A file is mapped from the page boundary before the data.
};

}  // namespace creg

#endif  // CREG_BASE_PAGES_H_
