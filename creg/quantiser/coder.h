#ifndef CREG_QUANTISER_CODER_H_
#define CREG_QUANTISER_CODER_H_

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/base/arithmetic.h"
#include "creg/base/rows.h"
#include "creg/kernels/code_kernels.h"
#include "creg/vector_store/query.h"

namespace creg {

// One way of turning vectors into codes, and queries into what the kernels compare those with.
//
// Invariant: what a coder was fitted to never changes once a vector is encoded.
class Coder {
 public:
  Coder() = default;
  Coder(const Coder&) = delete;
  Coder& operator=(const Coder&) = delete;
  virtual ~Coder() = default;

  virtual Packing packing() const = 0;
  // A row is padded from this length to whole cache lines.
  virtual size_t code_bytes() const = 0;

  // `code` is a whole row of zeros. Any number of threads may call these two.
  virtual CodeFactors Encode(const float* values, std::span<std::byte> code) const = 0;
  virtual CodedQuery Prepare(const float* values, QueryBuffer& buffer) const = 0;

  // Whether a fit that came from a file can be used.
  virtual bool HasFiniteFit() const = 0;
  virtual void ListTables(std::vector<NamedTable>& tables) = 0;
};

// This keeps reciprocals finite.
inline constexpr float kTiny = 1e-30f;

// It compares their bits, which order as the sizes do, since a maximum of floats does not
// vectorise.
float LargestSize(size_t count, const auto& value) {
  uint32_t largest = std::bit_cast<uint32_t>(kTiny);
  for (size_t i = 0; i < count; ++i) {
    largest = std::max(largest, std::bit_cast<uint32_t>(std::abs(value(i))));
  }
  return std::bit_cast<float>(largest);
}

inline float DotOf(const float* a, const float* b, size_t count) {
  return SumOver<float>(count, [&](size_t i) { return a[i] * b[i]; });
}

// Under cosine, what 1 - dot has beyond half the squared distance: 1/2 for a zero vector, else 0.
inline float ShortfallOf(const float* values, size_t count) {
  return (1 - DotOf(values, values, count)) / 2;
}

inline bool IsFinite(const Rows<float>& table) {
  return std::ranges::all_of(std::span(table.data(), table.size() * table.width()),
                             [](float value) { return std::isfinite(value); });
}

}  // namespace creg

#endif  // CREG_QUANTISER_CODER_H_
