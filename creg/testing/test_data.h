#ifndef CREG_TESTING_TEST_DATA_H_
#define CREG_TESTING_TEST_DATA_H_

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "creg/base/random.h"
#include "creg/options.h"

namespace creg {

// Seeded vectors for tests and benchmarks, with float64 answers that share no code with the index.
class TestData {
 public:
  // Uniform in [-1, 1).
  static TestData Uniform(size_t count, size_t dimension, uint64_t seed) {
    return Clustered(count, dimension, 0, 1, seed);
  }

  // Uniform within `spread` of one of `clusters` centres; with no spread, copies of the centres.
  static TestData Clustered(size_t count, size_t dimension, size_t clusters, float spread,
                            uint64_t seed) {
    Random random(seed);
    std::vector<float> centers(std::max<size_t>(clusters, 1) * dimension);
    if (clusters > 0) std::ranges::generate(centers, [&] { return 2 * random.Uniform() - 1; });
    TestData data = {.dimension = dimension, .values = {}};
    for (size_t row = 0; row < count; ++row) {
      const float* center = centers.data() + random.Below(clusters) * dimension;
      for (size_t i = 0; i < dimension; ++i) {
        data.values.push_back(center[i] + spread * (2 * random.Uniform() - 1));
      }
    }
    return data;
  }

  // Uniform in `rank` random directions, with components of about the size 1.
  static TestData OfRank(size_t count, size_t dimension, size_t rank, uint64_t seed) {
    const TestData directions = Uniform(rank, dimension, seed);
    const TestData weights = Uniform(count, rank, seed + 1);
    const float scale = 3 / std::sqrt(static_cast<float>(rank));
    TestData data = {.dimension = dimension, .values = std::vector<float>(count * dimension)};
    for (size_t row = 0; row < count; ++row) {
      for (size_t i = 0; i < rank; ++i) {
        const float weight = scale * weights[row][i];
        const float* const direction = directions[i].data();
        for (size_t j = 0; j < dimension; ++j) {
          data.values[row * dimension + j] += weight * direction[j];
        }
      }
    }
    return data;
  }

  static double Distance(Metric metric, std::span<const float> a, std::span<const float> b) {
    double l2 = 0, dot = 0, aa = 0, bb = 0;
    for (size_t i = 0; i < a.size(); ++i) {
      const double x = a[i], y = b[i];
      l2 += (x - y) * (x - y);
      dot += x * y;
      aa += x * x;
      bb += y * y;
    }
    if (metric == Metric::kCosine) return aa * bb == 0 ? 1 : 1 - dot / std::sqrt(aa * bb);
    return metric == Metric::kInnerProduct ? -dot : l2;
  }

  size_t size() const { return values.size() / dimension; }
  std::span<const float> operator[](size_t row) const {
    return {values.data() + row * dimension, dimension};
  }

  std::vector<uint64_t> RowNumbers() const {
    std::vector<uint64_t> rows(size());
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
  }

  std::vector<uint64_t> Nearest(Metric metric, std::span<const float> query, size_t k) const {
    std::vector<uint64_t> rows = RowNumbers();
    std::vector<double> distances(size());
    for (const uint64_t row : rows) distances[row] = Distance(metric, query, (*this)[row]);
    std::ranges::sort(rows, {}, [&](uint64_t row) { return distances[row]; });
    rows.resize(std::min(k, size()));
    return rows;
  }

  size_t dimension;
  std::vector<float> values;
};

}  // namespace creg

#endif  // CREG_TESTING_TEST_DATA_H_
