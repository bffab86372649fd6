#include "experiments/data/clusters.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/ground_truth.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

constexpr uint64_t kClusterStream = 3;
constexpr size_t kSampleRowsPerCluster = 256;
constexpr int kLloydIterations = 20;

void NormaliseRows(std::vector<float>& values, size_t dimension) {
  for (size_t first = 0; first < values.size(); first += dimension) {
    const std::span<float> row(&values[first], dimension);
    const double norm = std::sqrt(ExactDot(row.data(), row.data(), dimension));
    if (norm == 0) continue;
    for (float& value : row) value = static_cast<float>(value / norm);
  }
}

// A centre without members stays where it is.
void MoveCentres(const VectorView& sample, const std::vector<uint32_t>& owners,
                 std::vector<float>& centres) {
  std::vector<double> sums(centres.size());
  std::vector<double> members(centres.size() / sample.dimension);
  for (size_t row = 0; row < sample.count; ++row) {
    ++members[owners[row]];
    double* const sum = &sums[owners[row] * sample.dimension];
    for (size_t i = 0; i < sample.dimension; ++i) sum[i] += sample[row][i];
  }
  for (size_t i = 0; i < centres.size(); ++i) {
    const double count = members[i / sample.dimension];
    if (count > 0) centres[i] = static_cast<float>(sums[i] / count);
  }
}

}  // namespace

absl::StatusOr<Clusters> FindClusters(const Dataset& dataset, size_t count, uint64_t seed) {
  if (count > dataset.base_count) {
    return absl::InvalidArgumentError(absl::StrCat("\"clusters\" asks for ", count,
                                                   ", and the dataset has only ",
                                                   dataset.base_count, " vectors"));
  }
  CREG_ASSIGN_OR_RETURN(const MappedVectors base, MapBase(dataset));
  const size_t dimension = dataset.dimension;
  const Metric metric = dataset.metric == Metric::kCosine ? Metric::kCosine : Metric::kL2;
  std::vector<float> values = GatherRows(
      base.view(),
      SampleRows(dataset.base_count, count * kSampleRowsPerCluster, Random(seed, kClusterStream)));
  if (metric == Metric::kCosine) NormaliseRows(values, dimension);
  const VectorView sample = {values.data(), values.size() / dimension, dimension};

  Clusters clusters = {.count = count, .centres = std::vector<float>(sample[0], sample[count])};
  const VectorView centres = {clusters.centres.data(), count, dimension};
  std::vector<uint32_t> owners;
  for (int iteration = 0; iteration < kLloydIterations; ++iteration) {
    std::vector<uint32_t> nearest = ExactNeighbors({centres, sample, metric}, {});
    if (nearest == owners) break;
    owners = std::move(nearest);
    MoveCentres(sample, owners, clusters.centres);
  }
  clusters.of_row = ExactNeighbors({centres, base.view(), metric}, {});
  if (dataset.query_count == 0) return clusters;
  CREG_ASSIGN_OR_RETURN(const MappedVectors queries,
                        MappedVectors::Open(dataset.queries_path, dataset.query_count, dimension));
  clusters.of_query = ExactNeighbors({centres, queries.view(), dataset.metric}, {});
  return clusters;
}

}  // namespace creg::experiments
