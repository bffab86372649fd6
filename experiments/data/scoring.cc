#include "experiments/data/scoring.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/truth/exact_distance.h"

namespace creg::experiments {
namespace {

constexpr int64_t kPadding = -1;
constexpr double kDistanceSlack = 1e-3;  // ann-benchmarks' own.

}  // namespace

absl::StatusOr<Scorer> Scorer::Create(const Dataset& dataset, const QuerySet& queries) {
  const auto in_base = [&](uint32_t id) { return id < dataset.base_count; };
  if (queries.truth.size() != queries.count * queries.k ||
      queries.kth_distance.size() != queries.count ||
      (!queries.vertices.empty() && queries.vertices.size() != queries.count) ||
      !std::all_of(queries.truth.begin(), queries.truth.end(), in_base)) {
    return absl::InternalError("the query set does not belong to the dataset");
  }
  CREG_ASSIGN_OR_RETURN(MappedVectors base, MapBase(dataset));
  CREG_ASSIGN_OR_RETURN(
      MappedVectors vectors,
      MappedVectors::Open(queries.vectors_path, queries.count, dataset.dimension));
  return Scorer(dataset.metric, queries, std::move(base), std::move(vectors));
}

Scorer::Scorer(Metric metric, QuerySet queries, MappedVectors base, MappedVectors query_vectors)
    : metric_(metric),
      queries_(std::move(queries)),
      base_(std::move(base)),
      query_vectors_(std::move(query_vectors)),
      marks_(base_.view().count, Mark::kNone) {}

absl::StatusOr<QueryScore> Scorer::Score(size_t query, std::span<const int64_t> ids) {
  ids = ids.first(std::min(ids.size(), queries_.k));
  CREG_RETURN_IF_ERROR(CheckRange(query, ids));
  const auto truth = std::span(queries_.truth).subspan(query * queries_.k, queries_.k);
  const int64_t own = queries_.vertices.empty() ? kPadding : int64_t{queries_.vertices[query]};
  const double limit = queries_.kth_distance[query] + kDistanceSlack;

  QueryScore score;
  for (const uint32_t id : truth) marks_[id] = Mark::kInTruth;
  for (const int64_t id : ids) {
    if (id == kPadding) continue;
    const Mark mark = std::exchange(marks_[id], Mark::kSeen);
    if (mark == Mark::kSeen) {
      ++score.repeats;
    } else if (id != own) {
      score.hits_by_id += mark == Mark::kInTruth;
      score.hits_by_distance += mark == Mark::kInTruth || Distance(query, id) <= limit;
    }
  }
  for (const uint32_t id : truth) marks_[id] = Mark::kNone;
  for (const int64_t id : ids) {
    if (id != kPadding) marks_[id] = Mark::kNone;
  }
  return score;
}

absl::StatusOr<double> Scorer::TrueDistance(size_t query, int64_t id) const {
  CREG_RETURN_IF_ERROR(CheckRange(query, {&id, 1}));
  return id == kPadding ? std::numeric_limits<double>::infinity() : Distance(query, id);
}

absl::Status Scorer::CheckRange(size_t query, std::span<const int64_t> ids) const {
  if (query >= queries_.count) {
    return absl::OutOfRangeError(
        absl::StrCat("there is no query ", query, " among ", queries_.count));
  }
  for (const int64_t id : ids) {
    if (id < kPadding || id >= static_cast<int64_t>(marks_.size())) {
      return absl::OutOfRangeError(absl::StrCat("the answer to query ", query, " has the id ", id,
                                                ", which is out of range: the base has ",
                                                marks_.size(), " vectors"));
    }
    if (id != kPadding && !queries_.filters.Admits(query, id)) {
      return absl::OutOfRangeError(absl::StrCat("the answer to query ", query, " has the id ", id,
                                                ", which its filter does not admit"));
    }
  }
  return absl::OkStatus();
}

double Scorer::Distance(size_t query, size_t id) const {
  const VectorView& base = base_.view();
  return ExactDistance(metric_, query_vectors_.view()[query], base[id], base.dimension);
}

}  // namespace creg::experiments
