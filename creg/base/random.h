#ifndef CREG_BASE_RANDOM_H_
#define CREG_BASE_RANDOM_H_

#include <cstddef>
#include <cstdint>
#include <utility>

namespace creg {

// SplitMix64. The standard distributions differ between libraries; a seed must not.
class Random {
 public:
  // Each `stream` of a seed is an independent sequence.
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(Mix(seed + Mix(stream))) {}

  uint64_t Next() { return Mix(state_ += 0x9e3779b97f4a7c15); }

  // Uniform in [0, bound).
  uint64_t Below(uint64_t bound) {
    return static_cast<uint64_t>((static_cast<__uint128_t>(Next()) * bound) >> 64);
  }

  // Uniform in [0, 1).
  float Uniform() { return static_cast<float>(Next() >> 40) * 0x1p-24f; }

  template <typename Range>
  void Shuffle(Range& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

 private:
  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  uint64_t state_;
};

}  // namespace creg

#endif  // CREG_BASE_RANDOM_H_
