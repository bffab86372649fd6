#include "experiments/data/drift.h"

#include <algorithm>
#include <span>
#include <vector>

#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/data/cache.h"
#include "experiments/data/clusters.h"
#include "experiments/data/truth/ground_truth.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

constexpr uint64_t kArrivalStream = 4;

// For each cluster, its place in a walk that begins as far as it can from the first.
std::vector<size_t> PlacesInWalk(const Clusters& clusters, const Dataset& dataset) {
  const size_t count = clusters.count;
  const VectorView centres = {clusters.centres.data(), count, dataset.dimension};
  const Metric metric = dataset.metric == Metric::kCosine ? Metric::kCosine : Metric::kL2;
  const std::vector<uint32_t> by_distance = ExactNeighbors({centres, centres, metric, count}, {});
  std::vector<size_t> places(count, count);
  uint32_t cluster = by_distance[count - 1];
  for (size_t place = 0; place < count; ++place) {
    cluster = *std::ranges::find(std::span(by_distance).subspan(cluster * count, count), count,
                                 [&](uint32_t other) { return places[other]; });
    places[cluster] = place;
  }
  return places;
}

std::vector<uint32_t> ArrivalOrder(const Clusters& clusters, const Dataset& dataset,
                                   uint64_t seed) {
  const std::vector<size_t> places = PlacesInWalk(clusters, dataset);
  std::vector<uint32_t> rows =
      SampleRows(dataset.base_count, dataset.base_count, Random(seed, kArrivalStream));
  std::ranges::stable_sort(rows, {}, [&](uint32_t row) { return places[clusters.of_row[row]]; });
  return rows;
}

// It keeps the learn set, but nothing that depends on the old rows.
Dataset WithVectors(Dataset dataset, const CachedVectors& base, const CachedVectors& queries) {
  dataset.base_path = base.path;
  dataset.base_count = base.count;
  dataset.base_checksum = base.checksum;
  dataset.queries_path = queries.path;
  dataset.query_count = queries.count;
  dataset.checksum =
      Checksum().Add(base.checksum).Add(queries.checksum).Add(MetricName(dataset.metric)).hex();
  dataset.truth_path.clear();
  dataset.learn_truth.reset();
  return dataset;
}

absl::StatusOr<CachedVectors> QueriesNear(const std::vector<uint32_t>& rows, const Dataset& dataset,
                                          const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(const QuerySet all, SearchQueries(dataset, 1, progress));
  std::vector<bool> is_among(dataset.base_count);
  for (const uint32_t row : rows) is_among[row] = true;
  std::vector<uint32_t> near;
  for (uint32_t query = 0; query < all.count; ++query) {
    if (is_among[all.truth[query]]) near.push_back(query);
  }
  if (near.empty()) {
    return absl::InvalidArgumentError(
        "\"drift\" keeps the queries whose nearest vector is among the last third to arrive, and "
        "there are none; use more queries, or another \"seed\"");
  }
  CREG_ASSIGN_OR_RETURN(const MappedVectors queries,
                        MappedVectors::Open(all.vectors_path, all.count, dataset.dimension));
  return DataCache(dataset.cache_folder).Store(GatherRows(queries.view(), near), dataset.dimension);
}

}  // namespace

absl::StatusOr<Drift> DriftThrough(const Dataset& dataset, size_t clusters, uint64_t seed,
                                   const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(const Clusters found, FindClusters(dataset, clusters, seed));
  const std::vector<uint32_t> order = ArrivalOrder(found, dataset, seed);
  const size_t third = order.size() / 3;
  const auto part = [&](size_t i) {
    const auto rows = std::span(order).subspan(i * third, third);
    return std::vector<uint32_t>(rows.begin(), rows.end());
  };
  std::vector<uint32_t> pool_rows = part(2);
  CREG_ASSIGN_OR_RETURN(const CachedVectors queries, QueriesNear(pool_rows, dataset, progress));
  for (const uint32_t row : part(1)) pool_rows.push_back(row);

  CREG_ASSIGN_OR_RETURN(const MappedVectors base, MapBase(dataset));
  const DataCache cache(dataset.cache_folder);
  CREG_ASSIGN_OR_RETURN(const CachedVectors first,
                        cache.Store(GatherRows(base.view(), part(0)), dataset.dimension));
  CREG_ASSIGN_OR_RETURN(const CachedVectors pool,
                        cache.Store(GatherRows(base.view(), pool_rows), dataset.dimension));
  CREG_ASSIGN_OR_RETURN(const CachedVectors last, cache.FirstRows(pool, third));
  CREG_ASSIGN_OR_RETURN(const CachedVectors shuffled, cache.Shuffle(last, seed));
  return Drift{WithVectors(dataset, first, queries), WithVectors(dataset, last, queries),
               WithVectors(dataset, shuffled, queries), WithVectors(dataset, pool, queries)};
}

}  // namespace creg::experiments
