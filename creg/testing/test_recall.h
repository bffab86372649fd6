#ifndef CREG_TESTING_TEST_RECALL_H_
#define CREG_TESTING_TEST_RECALL_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "creg/index.h"
#include "creg/testing/test_data.h"

namespace creg {

// Uniform vectors of `intrinsic` dimensions, mixed into `dimension`. One seed gives one mixture.
inline TestData LowRank(size_t count, size_t intrinsic, size_t dimension, uint64_t seed) {
  const TestData mixture = TestData::Uniform(dimension, intrinsic, seed);
  const TestData points = TestData::Uniform(count, intrinsic, seed + 1);
  TestData data = {dimension, {}};
  for (size_t row = 0; row < count; ++row) {
    for (size_t i = 0; i < dimension; ++i) {
      data.values.push_back(
          std::inner_product(points[row].begin(), points[row].end(), mixture[i].begin(), 0.0f));
    }
  }
  return data;
}

// Takes the last `count` vectors out of `data`.
inline TestData SplitOff(TestData& data, size_t count) {
  const auto first = data.values.end() - static_cast<ptrdiff_t>(count * data.dimension);
  TestData last = {data.dimension, {first, data.values.end()}};
  data.values.erase(first, data.values.end());
  return last;
}

// Queries, with their true neighbours in float64. Ids are the rows of the base.
class RecallCheck {
 public:
  struct Outcome {
    double recall;
    double distances;  // For each query.
  };

  // Only the rows that `filter` admits count, if there is one.
  RecallCheck(const TestData& base, TestData queries, Metric metric, size_t most_k = 10,
              const Filter* filter = nullptr)
      : queries_(std::move(queries)) {
    std::vector<std::pair<double, uint64_t>> all;
    for (size_t query = 0; query < queries_.size(); ++query) {
      all.clear();
      for (uint64_t row = 0; row < base.size(); ++row) {
        if (filter != nullptr && !filter->Admits(row)) continue;
        all.emplace_back(TestData::Distance(metric, queries_[query], base[row]), row);
      }
      std::ranges::partial_sort(all, all.begin() + static_cast<ptrdiff_t>(most_k));
      truth_.emplace_back();
      for (size_t i = 0; i < most_k; ++i) truth_.back().push_back(all[i].second);
    }
  }

  Outcome operator()(const auto& index, SearchOptions options = {}) const {
    SearchStats work;
    options.stats = &work;
    const auto found = index.SearchBatch(Vectors(queries_.values), options).value();
    size_t hits = 0;
    for (size_t query = 0; query < found.size(); ++query) {
      for (const uint64_t id : std::span(truth_[query]).first(options.k)) {
        hits += std::ranges::count(found[query], id, &Neighbor::id);
      }
    }
    const auto count = static_cast<double>(found.size());
    return {hits / (count * options.k), work.distance_computations / count};
  }

  // The recall at k = 10 when each search may spend so many distances.
  double AtCost(const auto& index, size_t distances) const {
    return (*this)(index, {.eps = 10, .max_distance_computations = distances}).recall;
  }

 private:
  TestData queries_;
  std::vector<std::vector<uint64_t>> truth_;
};

}  // namespace creg

#endif  // CREG_TESTING_TEST_RECALL_H_
