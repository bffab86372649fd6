#ifndef CREG_BASE_PREFETCH_H_
#define CREG_BASE_PREFETCH_H_

namespace creg {

// Starts to fetch the cache line of `address`. Use it in place of __builtin_prefetch: GCC takes a
// function that only calls that for one without effect, and drops the calls to it.
template <bool kForWriting = false>
[[gnu::always_inline]] inline void PrefetchLine(const void* address) {
  __builtin_prefetch(address, kForWriting);
  asm volatile("");
}

}  // namespace creg

#endif  // CREG_BASE_PREFETCH_H_
