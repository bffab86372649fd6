#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/cache.h"
#include "experiments/data/dataset.h"
#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/ground_truth.h"
#include "experiments/data/truth/mapped_vectors.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

constexpr uint64_t kExplorationStream = 2;

// The first k columns of an .ibin file; nothing if it is narrower, missing or damaged.
std::optional<std::vector<uint32_t>> LoadTruth(const std::string& path, const QuerySet& set,
                                               size_t base_count) {
  const absl::StatusOr<InputFile> file = InputFile::Open(path);
  uint32_t shape[2] = {};
  if (!file.ok() || !file->ReadAt(0, shape, sizeof(shape)).ok() || shape[0] != set.count ||
      shape[1] < set.k) {
    return std::nullopt;
  }
  std::vector<uint32_t> ids(set.count * set.k);
  for (size_t query = 0; query < set.count; ++query) {
    const uint64_t offset = sizeof(shape) + query * shape[1] * sizeof(uint32_t);
    if (!file->ReadAt(offset, &ids[query * set.k], set.k * sizeof(uint32_t)).ok()) {
      return std::nullopt;
    }
  }
  if (*std::max_element(ids.begin(), ids.end()) >= base_count) return std::nullopt;
  return ids;
}

std::vector<uint32_t> ComputeTruth(ExactSearch search, const std::vector<uint32_t>& vertices,
                                   const ProgressCallback& progress) {
  if (vertices.empty()) return ExactNeighbors(search, progress);
  const size_t k = search.k++;
  const std::vector<uint32_t> wide = ExactNeighbors(search, progress);
  // Among many duplicates, or under inner product, a row need not be in its own list.
  std::vector<uint32_t> ids;
  ids.reserve(vertices.size() * k + 1);
  for (size_t query = 0; query < vertices.size(); ++query) {
    const auto row = wide.begin() + query * search.k;
    std::remove_copy(row, row + search.k, std::back_inserter(ids), vertices[query]);
    ids.resize((query + 1) * k);
  }
  return ids;
}

// The queries that share a mask are searched together, in a copy of the rows that it admits.
std::vector<uint32_t> ComputeFilteredTruth(const ExactSearch& search, const QueryFilters& filters,
                                           const ProgressCallback& progress) {
  std::vector<uint32_t> ids(search.queries.count * search.k);
  const double step = 1 / static_cast<double>(filters.masks.size());
  for (uint32_t mask = 0; mask < filters.masks.size(); ++mask) {
    std::vector<uint32_t> rows;
    for (uint32_t row = 0; row < search.base.count; ++row) {
      if (filters.masks[mask][row] != 0) rows.push_back(row);
    }
    std::vector<uint32_t> queries;
    for (uint32_t query = 0; query < search.queries.count; ++query) {
      if (filters.of_query[query] == mask) queries.push_back(query);
    }
    const std::vector<float> row_values = GatherRows(search.base, rows);
    const std::vector<float> query_values = GatherRows(search.queries, queries);
    ExactSearch part = search;
    part.base = {row_values.data(), rows.size(), search.base.dimension};
    part.queries = {query_values.data(), queries.size(), search.base.dimension};
    const std::vector<uint32_t> found =
        ExactNeighbors(part, ProgressPart(progress, mask * step, (mask + 1) * step));
    for (size_t i = 0; i < found.size(); ++i) {
      ids[queries[i / search.k] * search.k + i % search.k] = rows[found[i]];
    }
  }
  return ids;
}

// Fills in `truth` and `kth_distance`. `supplied_path` may be empty.
absl::Status AddTruth(const Dataset& dataset, const std::string& key,
                      const std::string& supplied_path, const ProgressCallback& progress,
                      QuerySet& set) {
  if (set.k == 0) return absl::InvalidArgumentError("k must be at least 1");
  CREG_ASSIGN_OR_RETURN(const MappedVectors base, MapBase(dataset));
  CREG_ASSIGN_OR_RETURN(const MappedVectors queries,
                        MappedVectors::Open(set.vectors_path, set.count, dataset.dimension));
  const DataCache cache(dataset.cache_folder);
  std::vector<std::string> paths = cache.TruthFiles(key);
  paths.insert(paths.begin(), supplied_path);
  std::optional<std::vector<uint32_t>> truth;
  for (const std::string& path : paths) {
    if (!truth && cache.IsIntactTruth(path)) truth = LoadTruth(path, set, dataset.base_count);
  }
  if (!truth.has_value()) {
    const ExactSearch search = {base.view(), queries.view(), dataset.metric, set.k};
    truth = set.filters.masks.empty() ? ComputeTruth(search, set.vertices, progress)
                                      : ComputeFilteredTruth(search, set.filters, progress);
    CREG_RETURN_IF_ERROR(cache.WriteTruth(key, *truth, set.k));
  }
  set.truth = *std::move(truth);
  for (size_t query = 0; query < set.count; ++query) {
    const float* const kth = base.view()[set.truth[(query + 1) * set.k - 1]];
    set.kth_distance.push_back(
        ExactDistance(dataset.metric, queries.view()[query], kth, dataset.dimension));
  }
  return absl::OkStatus();
}

}  // namespace

std::string DigestOfRows(const std::vector<uint32_t>& rows) {
  return Checksum().Add(rows.data(), rows.size() * sizeof(uint32_t)).hex();
}

absl::StatusOr<QuerySet> SearchQueries(const Dataset& dataset, size_t k,
                                       const ProgressCallback& progress) {
  if (dataset.query_count == 0) {
    return absl::InvalidArgumentError(
        "the dataset has no queries: name a file of them, or use an HDF5 file that holds \"test\"");
  }
  QuerySet set;
  set.vectors_path = dataset.queries_path;
  set.count = dataset.query_count;
  set.k = std::min(k, dataset.base_count);
  CREG_RETURN_IF_ERROR(
      AddTruth(dataset, "search " + dataset.checksum, dataset.truth_path, progress, set));
  return set;
}

absl::StatusOr<QuerySet> FilteredQueries(const Dataset& dataset, size_t k, QueryFilters filters,
                                         const ProgressCallback& progress) {
  Checksum digest;
  for (const std::vector<uint8_t>& mask : filters.masks) digest.Add(mask.data(), mask.size());
  digest.Add(filters.of_query.data(), filters.of_query.size() * sizeof(uint32_t));
  QuerySet set;
  set.vectors_path = dataset.queries_path;
  set.count = dataset.query_count;
  set.k = std::min(k, filters.admitted);
  set.filters = std::move(filters);
  const std::string key = absl::StrCat("filtered ", dataset.checksum, " ", digest.hex());
  CREG_RETURN_IF_ERROR(AddTruth(dataset, key, "", progress, set));
  return set;
}

absl::StatusOr<QuerySet> ExplorationQueries(const Dataset& dataset, const ExplorationSample& sample,
                                            const ProgressCallback& progress) {
  if (dataset.base_count < 2 || sample.count == 0) {
    return absl::InvalidArgumentError("exploration needs at least two vectors and one query");
  }
  CREG_ASSIGN_OR_RETURN(const MappedVectors base, MapBase(dataset));
  QuerySet set;
  const bool listed = sample.prefer_listed && !dataset.explore_rows.empty();
  if (listed) {
    set.vertices = dataset.explore_rows;
    set.vertices.resize(std::min(sample.count, set.vertices.size()));
  } else {
    set.vertices =
        SampleRows(dataset.base_count, sample.count, Random(sample.seed, kExplorationStream));
  }
  set.count = set.vertices.size();
  set.k = std::min(sample.k, dataset.base_count - 1);
  CREG_ASSIGN_OR_RETURN(const CachedVectors vectors,
                        DataCache(dataset.cache_folder)
                            .Store(GatherRows(base.view(), set.vertices), dataset.dimension));
  set.vectors_path = vectors.path;
  const std::string key =
      absl::StrCat("exploration ", dataset.base_checksum, " ", MetricName(dataset.metric), " ",
                   set.count, " ", listed ? DigestOfRows(set.vertices) : absl::StrCat(sample.seed));
  CREG_RETURN_IF_ERROR(AddTruth(dataset, key, "", progress, set));
  return set;
}

}  // namespace creg::experiments
