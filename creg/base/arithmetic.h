#ifndef CREG_BASE_ARITHMETIC_H_
#define CREG_BASE_ARITHMETIC_H_

#include <bit>
#include <cstddef>
#include <cstdint>

namespace creg {

// The nearest integer, for a value within 2^22; otherwise any. Unlike a
// cast it is defined for every value, and unlike std::lrint it vectorises.
inline int32_t NearestInteger(float value) {
  constexpr float kShift = 0x1.8p23f;
  return static_cast<int32_t>(std::bit_cast<uint32_t>(value + kShift) -
                              std::bit_cast<uint32_t>(kShift));
}

// The sum of term(0) to term(count - 1), in independent chains that the compiler can vectorise.
template <typename T, typename Term>
T SumOver(size_t count, const Term& term) {
  constexpr size_t kChains = 64 / sizeof(T);
  T sums[kChains] = {};
  size_t i = 0;
  for (; i + kChains <= count; i += kChains) {
    // If this loop is unrolled first, GCC vectorises the outer one, with a shuffle for each term.
#pragma GCC unroll 1
    for (size_t j = 0; j < kChains; ++j) sums[j] += term(i + j);
  }
  T total = 0;
  for (; i < count; ++i) total += term(i);
  for (const T sum : sums) total += sum;
  return total;
}

}  // namespace creg

#endif  // CREG_BASE_ARITHMETIC_H_
