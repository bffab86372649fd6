#include "creg/tuning/query_sample.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/random.h"
#include "creg/tuning/calibrator.h"

namespace creg {
namespace {

uint64_t FingerprintOf(std::span<const float> query) {
  return Checksum().Add(query.data(), query.size_bytes()).value();
}

}  // namespace

size_t MostKeptQueries(size_t dimension) {
  constexpr size_t kMostValues = 1 << 21;
  return std::min(kMaxProbes, kMostValues / dimension);
}

absl::StatusOr<QuerySample> QuerySample::Of(const Vectors& queries, const Space& space) {
  const size_t dimension = space.dimension();
  if (queries.size() % queries.SizeOfRow(dimension) != 0) {
    return absl::InvalidArgumentError(absl::StrCat("got ", queries.size(),
                                                   " values, which are not whole queries of ",
                                                   dimension, " dimensions"));
  }
  QuerySample sample(dimension);
  const size_t rows = queries.size() / queries.SizeOfRow(dimension);
  sample.values_.reserve(rows * dimension);
  std::vector<float> converted(dimension);
  for (size_t row = 0; row < rows; ++row) {
    const std::span<const float> query = queries.Row(row, converted);
    if (const absl::Status bad = space.Check(query); !bad.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("row ", row, ": ", bad.message()));
    }
    sample.values_.insert(sample.values_.end(), query.begin(), query.end());
  }
  return sample;
}

bool QuerySample::IsHeldBack(size_t row) const { return FingerprintOf((*this)[row]) % 8 == 0; }

bool QuerySample::SharesAQueryWith(std::span<const float> kept) const {
  absl::flat_hash_set<uint64_t> known;
  for (size_t first = 0; first < kept.size(); first += dimension_) {
    known.insert(FingerprintOf(kept.subspan(first, dimension_)));
  }
  for (size_t row = 0; row < size(); ++row) {
    if (known.contains(FingerprintOf((*this)[row]))) return true;
  }
  return false;
}

std::vector<float> QuerySample::ToKeep(bool only_held_back, std::span<const float> older) const {
  // These are the queries that are fitted to, and then also those that have been taken: one that
  // came twice would make the sample look surer than it is.
  absl::flat_hash_set<uint64_t> barred;
  std::vector<std::span<const float>> queries;
  for (size_t row = 0; row < size(); ++row) {
    if (!only_held_back || IsHeldBack(row)) {
      queries.push_back((*this)[row]);
    } else {
      barred.insert(FingerprintOf((*this)[row]));
    }
  }
  // A quick calibration measures only the first of them.
  Random(0).Shuffle(queries);
  for (size_t first = 0; first < older.size(); first += dimension_) {
    queries.push_back(older.subspan(first, dimension_));
  }
  std::vector<float> kept;
  for (const std::span<const float> query : queries) {
    if (kept.size() == MostKeptQueries(dimension_) * dimension_) break;
    if (!barred.insert(FingerprintOf(query)).second) continue;
    kept.insert(kept.end(), query.begin(), query.end());
  }
  return kept;
}

}  // namespace creg
