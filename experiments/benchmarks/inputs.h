#ifndef EXPERIMENTS_BENCHMARKS_INPUTS_H_
#define EXPERIMENTS_BENCHMARKS_INPUTS_H_

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "creg/testing/test_data.h"
#include "experiments/data/matrix_reader.h"

// What the library's benchmarks share. Each prints its findings as lines of JSON.

namespace creg::experiments {

// Sets `metric` if the file names one.
inline absl::StatusOr<TestData> ReadMatrix(const std::string& dataset, const char* key, size_t most,
                                           Metric& metric) {
  CREG_ASSIGN_OR_RETURN(const auto reader, OpenMatrix({dataset, key}));
  metric = reader->metric().value_or(metric);
  const size_t rows = std::min(most, reader->rows());
  TestData data = {reader->columns(), std::vector<float>(rows * reader->columns())};
  CREG_RETURN_IF_ERROR(reader->ReadFloats(rows, data.values.data()));
  return data;
}

struct Inputs {
  static absl::StatusOr<Inputs> Read(const std::string& dataset, size_t most_queries) {
    Metric metric = Metric::kL2;
    CREG_ASSIGN_OR_RETURN(TestData base, ReadMatrix(dataset, "train", kMaxSize, metric));
    CREG_ASSIGN_OR_RETURN(TestData queries, ReadMatrix(dataset, "test", most_queries, metric));
    return Inputs{std::move(base), std::move(queries), metric};
  }

  TestData base;
  TestData queries;
  Metric metric;
};

using Answers = std::vector<std::vector<Neighbor>>;

inline double Recall(const Answers& found, const Answers& truth) {
  size_t hits = 0;
  size_t wanted = 0;
  for (size_t row = 0; row < truth.size(); ++row) {
    for (const Neighbor& one : truth[row])
      hits += std::ranges::count(found[row], one.id, &Neighbor::id);
    wanted += truth[row].size();
  }
  return 1.0 * hits / wanted;
}

// The least eps, to within 0.001, at which the queries reach recall 0.99 at k = 10.
inline float EpsForRecall99(const ReadOnlyIndex& index, const TestData& queries,
                            const Answers& truth) {
  float low = -0.1f;
  float high = 0.9f;
  while (high - low > 0.001f) {
    const float eps = (low + high) / 2;
    const Answers found = index.SearchBatch(Vectors(queries.values), {.eps = eps}, {2}).value();
    (Recall(found, truth) >= 0.99 ? high : low) = eps;
  }
  return high;
}

inline double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

inline int ExitCodeOf(const absl::Status& status) {
  if (!status.ok()) std::fprintf(stderr, "%s\n", std::string(status.message()).c_str());
  return status.ok() ? 0 : 2;
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_BENCHMARKS_INPUTS_H_
