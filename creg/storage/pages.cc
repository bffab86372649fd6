#include "creg/storage/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "absl/strings/str_cat.h"

namespace creg {
namespace {

constexpr size_t kHugePageBytes = size_t{2} << 20;

char* AllocateAligned(size_t length, size_t alignment) {
  void* mapped =
      mmap(nullptr, length + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<uintptr_t>(mapped);
  const size_t lead = RoundUp(address, alignment) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + length, alignment - lead);
  return start;
}

}  // namespace

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(start_, other.start_);
  std::swap(length_, other.length_);
  std::swap(lead_, other.lead_);
  return *this;
}

Pages::~Pages() {
  if (start_ != nullptr) munmap(start_, length_);
}

absl::StatusOr<Pages> Pages::Map(const InputFile& file, uint64_t offset, size_t bytes) {
  Pages pages;
  if (bytes == 0) return pages;
  const size_t lead = offset % getpagesize();
  void* mapped = mmap(nullptr, lead + bytes, PROT_READ, MAP_SHARED, file.descriptor(),
                      static_cast<off_t>(offset - lead));
  if (mapped == MAP_FAILED) {
    return absl::UnavailableError(
        absl::StrCat(file.path(), ": cannot map: ", std::generic_category().message(errno)));
  }
  pages.start_ = static_cast<char*>(mapped);
  pages.length_ = lead + bytes;
  pages.lead_ = lead;
  return pages;
}

absl::Status Pages::Reserve(size_t bytes) {
  if (bytes <= length_) return absl::OkStatus();
  const size_t wanted = std::max(bytes, length_ + length_ / 2);
  const size_t page = wanted >= kHugePageBytes / 2 ? kHugePageBytes : getpagesize();
  const size_t length = RoundUp(wanted, page);
  char* start = AllocateAligned(length, page);
  if (start == nullptr) {
    return absl::ResourceExhaustedError(absl::StrCat("out of memory for ", length, " bytes"));
  }
  if (page == kHugePageBytes) madvise(start, length, MADV_HUGEPAGE);
  // Small pages are copied instead: moved, they would stay small.
  const bool moved =
      length_ >= kHugePageBytes &&
      mremap(start_, length_, length, MREMAP_MAYMOVE | MREMAP_FIXED, start) != MAP_FAILED;
  if (!moved && start_ != nullptr) {
    std::memcpy(start, start_, length_);
    munmap(start_, length_);
  }
  start_ = start;
  length_ = length;
  return absl::OkStatus();
}

}  // namespace creg
