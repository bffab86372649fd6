#ifndef CREG_BASE_CHECKSUM_H_
#define CREG_BASE_CHECKSUM_H_

#define XXH_STATIC_LINKING_ONLY  // Exposes the state's size, so it can live on the stack.
#include <xxhash.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"

namespace creg {

// A running XXH64 with seed 0. It detects damage; it is no defence against forgery.
class Checksum {
 public:
  Checksum() { XXH64_reset(&state_, 0); }

  Checksum& Add(const void* data, size_t bytes) {
    XXH64_update(&state_, data, bytes);
    return *this;
  }
  Checksum& Add(std::string_view text) { return Add(text.data(), text.size()); }

  uint64_t value() const { return XXH64_digest(&state_); }
  std::string hex() const { return absl::StrCat(absl::Hex(value(), absl::kZeroPad16)); }

 private:
  XXH64_state_t state_;
};

}  // namespace creg

#endif  // CREG_BASE_CHECKSUM_H_
