#ifndef CREG_BASE_QUANTILE_H_
#define CREG_BASE_QUANTILE_H_

#include <algorithm>
#include <cstddef>
#include <span>

namespace creg {

// The value that `percent` of the others lie below. It reorders `values`, which must not be empty.
inline float Percentile(std::span<float> values, size_t percent) {
  const auto nth = values.begin() + static_cast<ptrdiff_t>((values.size() - 1) * percent / 100);
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

}  // namespace creg

#endif  // CREG_BASE_QUANTILE_H_
