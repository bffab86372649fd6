#ifndef CREG_BASE_PREFETCH_H_
#define CREG_BASE_PREFETCH_H_

#include <cstdint>

namespace creg {

// Whether an AMD CPU with this signature, which is EAX of CPUID leaf 1, searches faster when lines
// are fetched into its first-level cache.
//
// Elsewhere a line goes only to the second level, which can wait for more lines at once. On a Zen 4
// that doubles the random lines that a core gets from memory. A Zen 5 gains nothing by it, and
// takes up to 1.8 times as long where small batches are read right after they were asked for.
bool AmdPrefersFirstLevel(uint32_t signature);

// The same for this CPU. It is false during static initialisation, which costs only speed.
extern const bool kCpuPrefersFirstLevel;

// Starts to fetch the cache line of `address`. Use it in place of __builtin_prefetch: GCC takes a
// function that only calls that for one without effect, and drops the calls to it.
template <bool kForWriting = false>
[[gnu::always_inline]] inline void PrefetchLine(const void* address) {
  if (kForWriting || kCpuPrefersFirstLevel) {
    __builtin_prefetch(address, kForWriting, /*locality=*/3);
  } else {
    __builtin_prefetch(address, kForWriting, /*locality=*/2);
  }
  asm volatile("");
}

}  // namespace creg

#endif  // CREG_BASE_PREFETCH_H_
