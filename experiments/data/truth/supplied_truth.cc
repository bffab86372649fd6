#include "experiments/data/truth/supplied_truth.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/ground_truth.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

constexpr size_t kSampledQueries = 256;
constexpr char kSeemsOneBased[] = "its ids seem to be 1-based: set the truth id base to 1";
constexpr char kSeemsZeroBased[] = "its ids seem to be 0-based: set the truth id base to 0";
constexpr char kSeemsForeign[] = "it seems to be made for another base or other queries";

enum class Fit { kExact, kImprecise, kWrong };

// One way to read the truth.
struct Reading {
  Metric metric;
  int id_shift = 0;
  bool any_order = false;
};

struct Finding {
  Fit fit = Fit::kExact;
  std::string evidence = {};
};

class TruthChecker {
 public:
  TruthChecker(const SuppliedTruth& truth, const VectorView& base, const VectorView& queries)
      : truth_(truth),
        base_(base),
        queries_(queries),
        sample_(SampleRows(queries.count, kSampledQueries, Random(0))) {}

  Finding CompareSample(const Reading& reading) const {
    const std::vector<float> vectors = GatherRows(queries_, sample_);
    const std::vector<uint32_t> exact =
        ExactNeighbors({.base = base_,
                        .queries = {vectors.data(), sample_.size(), base_.dimension},
                        .metric = reading.metric,
                        .k = truth_.width},
                       {});
    Finding finding;
    for (size_t i = 0; i < sample_.size() && finding.fit != Fit::kWrong; ++i) {
      const size_t query = sample_[i];
      std::vector<double> given = Distances(reading, query, Row(truth_.ids, query));
      if (reading.any_order) std::sort(given.begin(), given.end());
      Compare(reading.metric, query, given, Distances({reading.metric}, query, Row(exact, i)),
              finding);
    }
    return finding;
  }

  Finding CompareOrder(Metric metric) const {
    Finding finding;
    for (size_t query = 0; query < queries_.count && finding.fit != Fit::kWrong; ++query) {
      const std::vector<double> given = Distances({metric}, query, Row(truth_.ids, query));
      std::vector<double> sorted = given;
      std::sort(sorted.begin(), sorted.end());
      Compare(metric, query, given, sorted, finding);
    }
    return finding;
  }

  std::string LikelyCause(Metric metric) const {
    const auto fits = [&](const Reading& other) { return CompareSample(other).fit != Fit::kWrong; };
    if (fits({.metric = metric, .id_shift = truth_.id_base == 0 ? -1 : 1})) {
      return truth_.id_base == 0 ? kSeemsOneBased : kSeemsZeroBased;
    }
    for (const Metric other : {Metric::kL2, Metric::kCosine, Metric::kInnerProduct}) {
      if (other != metric && fits({other})) {
        return absl::StrCat("it seems to be made for the metric ", MetricName(other), ", not ",
                            MetricName(metric));
      }
    }
    if (fits({.metric = metric, .any_order = true})) return "its rows are not nearest first";
    return kSeemsForeign;
  }

 private:
  std::span<const uint32_t> Row(const std::vector<uint32_t>& ids, size_t row) const {
    return std::span(ids).subspan(row * truth_.width, truth_.width);
  }

  std::vector<double> Distances(const Reading& reading, size_t query,
                                std::span<const uint32_t> ids) const {
    std::vector<double> distances;
    for (const uint32_t id : ids) {
      const uint32_t shifted = id + reading.id_shift;
      distances.push_back(shifted < base_.count ? ExactDistance(reading.metric, queries_[query],
                                                                base_[shifted], base_.dimension)
                                                : INFINITY);
    }
    return distances;
  }

  // By distance and not by id, so that ties do not matter. `finding` only gets worse.
  void Compare(Metric metric, size_t query, const std::vector<double>& given,
               const std::vector<double>& right, Finding& finding) const {
    const double squared_norm = ExactDot(queries_[query], queries_[query], base_.dimension);
    for (size_t rank = 0; rank < given.size(); ++rank) {
      const double size = std::abs(right[rank]);
      const double error = std::abs(given[rank] - right[rank]);
      if (error <= 1e-5 * size + (metric == Metric::kCosine ? 1e-6 : 0)) continue;
      // Most truth comes from a float32 matrix product, whose error grows with the norms.
      double rounding = metric == Metric::kCosine ? 2e-4 : 1e-6 * std::abs(right.front());
      if (metric == Metric::kL2) rounding = std::sqrt(size * size + 4e-6 * squared_norm) - size;
      if (error > 1e-3 * size + rounding) {
        finding = {Fit::kWrong,
                   absl::StrCat("for query ", query, ", neighbour ", rank + 1, " is at distance ",
                                given[rank], ", and should be at ", right[rank])};
        return;
      }
      finding.fit = Fit::kImprecise;
    }
  }

  const SuppliedTruth& truth_;
  VectorView base_;
  VectorView queries_;
  std::vector<uint32_t> sample_;
};

}  // namespace

absl::Status CheckIdBase(int id_base) {
  if (id_base == 0 || id_base == 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the truth id base must be 0 or 1, not ", id_base));
}

absl::Status CheckTruthRows(const MatrixReader& truth, size_t query_count) {
  if (query_count > 0 && truth.rows() >= query_count) return absl::OkStatus();
  return BadInput(truth.name(), "the ground truth has ", truth.rows(), " rows, and there are ",
                  query_count, " queries");
}

absl::Status IdRange::Rebase(size_t row, int64_t* ids, size_t count) const {
  const auto end = static_cast<int64_t>(base_count);
  for (int64_t& id : std::span(ids, count)) {
    if (id == -1) continue;
    if (id < id_base || id >= end + id_base) {
      const char* cause = id < 0 ? "its ids are negative" : "its ids are too large";
      return BadInput(name, "the ground truth is wrong: row ", row, " has the id ", id,
                      ", and the base has ", base_count, " vectors; ",
                      id == 0     ? kSeemsZeroBased
                      : id == end ? absl::StrCat("either ", kSeemsOneBased, "; or ", kSeemsForeign)
                                  : absl::StrCat(cause, ": ", kSeemsForeign));
    }
    id -= id_base;
  }
  return absl::OkStatus();
}

absl::StatusOr<SuppliedTruth> ReadSuppliedTruth(MatrixReader& reader, int id_base,
                                                size_t base_count, size_t query_count) {
  CREG_RETURN_IF_ERROR(CheckTruthRows(reader, query_count));
  const IdRange range{reader.name(), id_base, base_count};
  const size_t stride = std::min(reader.columns(), base_count);
  SuppliedTruth truth{.name = reader.name(), .id_base = id_base, .width = stride, .ids = {}};
  std::vector<int64_t> row(reader.columns());
  for (size_t query = 0; query < query_count; ++query) {
    CREG_RETURN_IF_ERROR(reader.ReadIntegers(1, row.data()));
    CREG_RETURN_IF_ERROR(range.Rebase(query, row.data(), row.size()));
    truth.ids.insert(truth.ids.end(), row.begin(), row.begin() + stride);
    const auto end = std::find(row.begin(), row.begin() + stride, -1);
    truth.width = std::min<size_t>(truth.width, end - row.begin());
    std::sort(row.begin(), end);
    if (const auto repeat = std::adjacent_find(row.begin(), end); repeat != end) {
      return BadInput(reader.name(), "the ground truth is wrong: row ", query, " has the id ",
                      *repeat + id_base, " twice");
    }
  }
  for (size_t i = 0; i < query_count * truth.width; ++i) {
    truth.ids[i] = truth.ids[i / truth.width * stride + i % truth.width];
  }
  truth.ids.resize(query_count * truth.width);
  return truth;
}

absl::StatusOr<TruthQuality> CheckSuppliedTruth(const SuppliedTruth& truth, const VectorView& base,
                                                const VectorView& queries, Metric metric) {
  const TruthChecker checker(truth, base, queries);
  const Finding sample = checker.CompareSample({metric});
  if (sample.fit == Fit::kWrong) {
    return BadInput(truth.name, "the ground truth is wrong: ", sample.evidence, "; ",
                    checker.LikelyCause(metric));
  }
  const Finding order = checker.CompareOrder(metric);
  if (order.fit == Fit::kWrong) {
    return BadInput(truth.name, "the ground truth is wrong: ", order.evidence,
                    "; its rows are not nearest first");
  }
  return sample.fit == Fit::kExact && order.fit == Fit::kExact ? TruthQuality::kExact
                                                               : TruthQuality::kImprecise;
}

}  // namespace creg::experiments
