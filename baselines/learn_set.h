#ifndef BASELINES_LEARN_SET_H_
#define BASELINES_LEARN_SET_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace creg::baselines {

// Sample queries that an algorithm may fit its index to. It is never measured on them.
struct LearnSet {
  // Takes the first `count` rows of an .fbin file of queries and of an .ibin file of neighbours.
  static absl::StatusOr<LearnSet> Read(const std::string& queries_path, size_t count,
                                       const std::string& neighbors_path);

  size_t count = 0;
  std::vector<float> queries = {};  // `count` rows of the base's dimension, not normalised.
  size_t neighbors_per_query = 0;
  std::vector<uint32_t> neighbors = {};  // The nearest base rows of each query, nearest first.
};

}  // namespace creg::baselines

#endif  // BASELINES_LEARN_SET_H_
