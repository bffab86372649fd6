#ifndef EXPERIMENTS_HARNESS_CHURN_H_
#define EXPERIMENTS_HARNESS_CHURN_H_

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "experiments/data/dataset.h"

namespace creg::experiments {

// What happens to an index of the first half of `pool`: it is replaced by the other half, slice by
// slice and oldest first, then by the first again, and so on.
struct Churn {
  Dataset pool;
  size_t slices;     // Per turnover; at most the size of a half.
  size_t turnovers;  // Even, so that the index ends with the ids that it began with.
  // With drift, the index begins with these vectors under the ids of the first half, so that it
  // ends far from where it began.
  std::optional<Dataset> start = std::nullopt;

  size_t half() const { return pool.base_count / 2; }

  // For each slice in turn: the first row to remove, the first to add, and how many.
  std::vector<std::array<size_t, 3>> Schedule() const {
    std::vector<std::array<size_t, 3>> schedule;
    for (size_t turnover = 0; turnover < turnovers; ++turnover) {
      const size_t leaving = turnover % 2 * half();
      const size_t coming = half() - leaving;
      for (size_t slice = 0; slice < slices; ++slice) {
        const size_t first = slice * half() / slices;
        const size_t end = (slice + 1) * half() / slices;
        schedule.push_back({leaving + first, coming + first, end - first});
      }
    }
    return schedule;
  }
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_CHURN_H_
