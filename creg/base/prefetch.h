#ifndef CREG_BASE_PREFETCH_H_
#define CREG_BASE_PREFETCH_H_

namespace creg {

// Starts to fetch the cache line of `address`. Use it in place of __builtin_prefetch: GCC takes a
// function that only calls that for one without effect, and drops the calls to it.
//
// A line that is to be read goes only to the second-level cache, which can wait for more lines at
// once than the first. On an AMD Zen 4 that doubles the random lines that a core gets from memory.
template <bool kForWriting = false>
[[gnu::always_inline]] inline void PrefetchLine(const void* address) {
  __builtin_prefetch(address, kForWriting, /*locality=*/kForWriting ? 3 : 2);
  asm volatile("");
}

}  // namespace creg

#endif  // CREG_BASE_PREFETCH_H_
