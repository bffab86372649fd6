#ifndef EXPERIMENTS_DATA_TRUTH_SCREENING_KERNEL_H_
#define EXPERIMENTS_DATA_TRUTH_SCREENING_KERNEL_H_

#include <cstddef>
#include <cstdint>

namespace creg::experiments {

inline constexpr size_t kPanelQueries = 32;
inline constexpr size_t kRowMultiple = 12;

// A matrix product that keeps only its small entries.
struct ScreeningTask {
  size_t width = 0;
  const float* panel = nullptr;       // width x kPanelQueries: each query is a column.
  const float* thresholds = nullptr;  // Per query.
  size_t row_count = 0;               // A multiple of kRowMultiple.
  const float* rows = nullptr;        // row_count x width.
  const float* biases = nullptr;      // Per row.
};

struct Survivor {
  float score;
  uint16_t query;
  uint16_t row;
};

// Finds each pair whose score, bias - dot(query, row), is at most the query's threshold. Returns
// how many; `out` must have room for every pair.
size_t Screen(const ScreeningTask& task, Survivor* out);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TRUTH_SCREENING_KERNEL_H_
