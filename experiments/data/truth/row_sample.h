#ifndef EXPERIMENTS_DATA_TRUTH_ROW_SAMPLE_H_
#define EXPERIMENTS_DATA_TRUTH_ROW_SAMPLE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "creg/base/random.h"
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {

// Up to `count` distinct rows, in random order. A larger count extends a smaller.
inline std::vector<uint32_t> SampleRows(size_t population, size_t count, Random random) {
  std::vector<uint32_t> rows(population);
  std::iota(rows.begin(), rows.end(), 0);
  count = std::min(count, population);
  for (size_t i = 0; i < count; ++i) std::swap(rows[i], rows[i + random.Below(population - i)]);
  return {rows.begin(), rows.begin() + count};
}

inline std::vector<float> GatherRows(const VectorView& vectors, const std::vector<uint32_t>& rows) {
  std::vector<float> values;
  values.reserve(rows.size() * vectors.dimension);
  for (const uint32_t row : rows) values.insert(values.end(), vectors[row], vectors[row + 1]);
  return values;
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_ROW_SAMPLE_H_
