#include "creg/base/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "absl/strings/str_cat.h"

namespace creg {
namespace {

// Kernels with base pages above 4 KiB have larger huge pages, which smaller tables then go without.
constexpr size_t kHugePageBytes = size_t{2} << 20;
constexpr int kReadWrite = PROT_READ | PROT_WRITE;

// The addresses cannot be accessed yet, so the system does not count them as memory.
char* AllocateAddresses(size_t length, size_t alignment) {
  void* mapped = mmap(nullptr, length + alignment, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<uintptr_t>(mapped);
  const size_t lead = RoundUp(address, alignment) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + length, alignment - lead);
  return start;
}

absl::Status OutOfMemory(size_t bytes) {
  return absl::ResourceExhaustedError(absl::StrCat("out of memory for ", bytes, " bytes"));
}

}  // namespace

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(page_size_, other.page_size_);
  std::swap(start_, other.start_);
  std::swap(addresses_, other.addresses_);
  std::swap(usable_, other.usable_);
  std::swap(lead_, other.lead_);
  return *this;
}

Pages::~Pages() {
  if (start_ != nullptr) munmap(start_, addresses_);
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
  pages.addresses_ = pages.usable_ = lead + bytes;
  pages.lead_ = lead;
  return pages;
}

absl::Status Pages::Reserve(size_t bytes) {
  if (bytes <= usable_) return absl::OkStatus();
  const size_t wanted = WholePages(std::max(bytes, usable_ + usable_ / 2));
  if (bytes > addresses_) return MoveTo(wanted, wanted);
  const size_t usable = std::min(wanted, addresses_);
  if (mprotect(start_ + usable_, usable - usable_, kReadWrite) != 0) return OutOfMemory(usable);
  usable_ = usable;
  return absl::OkStatus();
}

absl::Status Pages::ReserveAddresses(size_t bytes) {
  return bytes <= addresses_ ? absl::OkStatus() : MoveTo(WholePages(bytes), usable_);
}

// A table gets a huge page once it would fill half of one.
size_t Pages::WholePages(size_t bytes) const {
  const bool huge = page_size_ == PageSize::kHuge && bytes >= kHugePageBytes / 2;
  return RoundUp(bytes, huge ? kHugePageBytes : getpagesize());
}

absl::Status Pages::MoveTo(size_t addresses, size_t usable) {
  const bool huge = page_size_ == PageSize::kHuge && addresses >= kHugePageBytes;
  char* const start = AllocateAddresses(addresses, huge ? kHugePageBytes : getpagesize());
  if (start == nullptr) return OutOfMemory(addresses);
  madvise(start, addresses, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);

  // Small pages are copied instead: if they were moved, they would stay small.
  const bool moved = usable_ >= kHugePageBytes &&
                     mremap(start_, usable_, usable, MREMAP_MAYMOVE | MREMAP_FIXED, start) == start;
  if (moved) {
    if (addresses_ > usable_) munmap(start_ + usable_, addresses_ - usable_);
  } else {
    if (usable > 0 && mprotect(start, usable, kReadWrite) != 0) {
      munmap(start, addresses);
      return OutOfMemory(usable);
    }
    if (start_ != nullptr) {
      std::memcpy(start, start_, usable_);
      munmap(start_, addresses_);
    }
  }
  start_ = start;
  addresses_ = addresses;
  usable_ = usable;
  return absl::OkStatus();
}

}  // namespace creg
