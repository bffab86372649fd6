#include "experiments/data/filters.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "experiments/data/truth/row_sample.h"

namespace creg::experiments {
namespace {

constexpr uint64_t kFilterStream = uint64_t{1} << 32;  // Each cluster has its own after this one.

size_t AdmittedRows(size_t base_count, double share) {
  return std::max<size_t>(1, std::llround(share * static_cast<double>(base_count)));
}

}  // namespace

QueryFilters RandomFilters(const Dataset& dataset, double share, uint64_t seed) {
  const size_t size = dataset.base_count;
  QueryFilters filters = {.admitted = AdmittedRows(size, share),
                          .masks = {std::vector<uint8_t>(size)},
                          .of_query = std::vector<uint32_t>(dataset.query_count)};
  for (const uint32_t row : SampleRows(size, filters.admitted, Random(seed, kFilterStream))) {
    filters.masks[0][row] = 1;
  }
  return filters;
}

absl::StatusOr<QueryFilters> OtherClustersFilters(const Clusters& clusters, double share,
                                                  uint64_t seed) {
  const size_t size = clusters.of_row.size();
  QueryFilters filters = {.admitted = AdmittedRows(size, share)};
  std::map<uint32_t, uint32_t> mask_of_cluster;
  for (const uint32_t cluster : clusters.of_query) {
    const auto [entry, is_new] = mask_of_cluster.emplace(cluster, filters.masks.size());
    filters.of_query.push_back(entry->second);
    if (!is_new) continue;
    std::vector<uint32_t> others;
    for (uint32_t row = 0; row < size; ++row) {
      if (clusters.of_row[row] != cluster) others.push_back(row);
    }
    if (others.size() < filters.admitted) {
      return absl::InvalidArgumentError(absl::StrCat(
          "\"shares\" asks for ", share, ", which is ", filters.admitted, " vectors, and only ",
          others.size(), " lie outside a query's cluster; ask for less, or for more \"clusters\""));
    }
    std::vector<uint8_t>& mask = filters.masks.emplace_back(size);
    const Random random(seed, kFilterStream + 1 + cluster);
    for (const uint32_t i : SampleRows(others.size(), filters.admitted, random))
      mask[others[i]] = 1;
  }
  return filters;
}

}  // namespace creg::experiments
