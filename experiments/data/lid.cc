#include "experiments/data/lid.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/data/cache.h"
#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/ground_truth.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

// Each sampled row scans the base, so a large base gets fewer. The estimate's standard error is
// about 1% with the most, and 2.5% with the fewest.
constexpr size_t kMostSampled = 10000;
constexpr size_t kFewestSampled = 2500;
constexpr size_t kAffordableProducts = 100'000'000'000;
constexpr size_t kFewestRatios = 10;

// One row for each distinct vector, in order. Under cosine, one for each direction.
std::vector<uint32_t> DistinctRows(const VectorView& base, Metric metric) {
  std::vector<std::pair<uint64_t, uint32_t>> hashes;
  std::vector<float> scaled(base.dimension);
  for (size_t row = 0; row < base.count; ++row) {
    const double norm =
        metric == Metric::kCosine ? std::sqrt(ExactDot(base[row], base[row], base.dimension)) : 1;
    if (norm == 0) continue;
    for (size_t i = 0; i < base.dimension; ++i) scaled[i] = static_cast<float>(base[row][i] / norm);
    hashes.emplace_back(Checksum().Add(scaled.data(), scaled.size() * sizeof(float)).value(), row);
  }
  std::sort(hashes.begin(), hashes.end());
  std::vector<uint32_t> rows;
  for (size_t i = 0; i < hashes.size(); ++i) {
    if (i == 0 || hashes[i].first != hashes[i - 1].first) rows.push_back(hashes[i].second);
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

// For each sampled row, the logarithm of its second nearest distance over its nearest.
std::vector<double> LogRatios(const VectorView& base, Metric metric) {
  if (base.count < kFewestRatios) return {};
  const size_t sample_size =
      std::clamp(kAffordableProducts / (base.count * base.dimension), kFewestSampled, kMostSampled);
  const std::vector<uint32_t> sample = SampleRows(base.count, sample_size, Random(0));
  const std::vector<float> values = GatherRows(base, sample);
  const VectorView queries{values.data(), sample.size(), base.dimension};
  const std::vector<uint32_t> ids = ExactNeighbors({base, queries, metric, 3}, {});
  // 1 - cos is half the squared distance between the normalised vectors.
  const double power = metric == Metric::kCosine ? 0.5 : 1;
  const double rounding = metric == Metric::kCosine ? 1e-13 : 0;
  std::vector<double> ratios;
  for (size_t query = 0; query < sample.size(); ++query) {
    const auto distance = [&](size_t rank) {
      return ExactDistance(metric, queries[query], base[ids[3 * query + rank]], base.dimension);
    };
    // Rank 0 is the row itself.
    if (distance(1) > rounding) ratios.push_back(power * std::log(distance(2) / distance(1)));
  }
  return ratios;
}

// The ratio follows 1 - F = ratio^-dimension. As Facco et al. do, fit that line through the
// origin, without the largest tenth.
absl::StatusOr<double> FitDimension(std::vector<double> log_ratios) {
  std::sort(log_ratios.begin(), log_ratios.end());
  const auto count = static_cast<double>(log_ratios.size());
  double xx = 0;
  double xy = 0;
  for (size_t i = 0; i < log_ratios.size() * 9 / 10; ++i) {
    xx += log_ratios[i] * log_ratios[i];
    xy -= log_ratios[i] * std::log(1 - static_cast<double>(i + 1) / count);
  }
  if (log_ratios.size() < kFewestRatios || xx == 0) {
    return absl::FailedPreconditionError(
        absl::StrCat("the intrinsic dimension needs at least ", kFewestRatios,
                     " distinct vectors that do not lie on a regular grid"));
  }
  return xy / xx;
}

}  // namespace

absl::StatusOr<double> EstimateLid(const Dataset& dataset) {
  const Metric metric = dataset.metric == Metric::kCosine ? Metric::kCosine : Metric::kL2;
  const DataCache cache(dataset.cache_folder);
  const std::string key = absl::StrCat("lid ", dataset.base_checksum, " ", MetricName(metric));
  if (double known = 0; absl::SimpleAtod(cache.ReadNote(key).value_or(""), &known)) return known;

  CREG_ASSIGN_OR_RETURN(const MappedVectors mapped, MapBase(dataset));
  VectorView base = mapped.view();
  std::vector<float> distinct;
  if (const std::vector<uint32_t> rows = DistinctRows(base, metric); rows.size() < base.count) {
    distinct = GatherRows(base, rows);
    base = {distinct.data(), rows.size(), base.dimension};
  }
  CREG_ASSIGN_OR_RETURN(const double dimension, FitDimension(LogRatios(base, metric)));
  CREG_RETURN_IF_ERROR(cache.WriteNote(key, absl::StrFormat("%.17g", dimension)));
  return dimension;
}

}  // namespace creg::experiments
