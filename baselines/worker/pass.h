#ifndef BASELINES_WORKER_PASS_H_
#define BASELINES_WORKER_PASS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/algorithm.h"

namespace creg::baselines {

// The fields of the protocol's "pass".
struct PassRequest {
  size_t k;
  double effort;  // The knob's value, or an exploration's budget.
  double second_effort;
  std::string queries;
  std::string vertices;  // Empty for a search.
  size_t first;
  size_t count;
  size_t min_count;
  double max_seconds;
  bool count_work;
  std::string out;
  // If this is not 0, the searches go through Algorithm::SearchBatch, on so many threads.
  size_t batch_threads = 0;
  // If set, it is called with each query's number before that query is timed.
  std::function<void(size_t query)> before_query = nullptr;
};

struct PassReply {
  size_t count = 0;
  double seconds = 0;
  std::vector<double> latencies;  // One for each query, in seconds. A batch call gives none.
  SearchStats work;
};

// Times the queries alone. They are read, and their answers written, a few at a time between
// measurements, so that neither adds to the peak memory.
absl::StatusOr<PassReply> RunPass(Algorithm& algorithm, const PassRequest& request);

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_PASS_H_
