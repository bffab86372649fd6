#include "creg/internal/queries.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "creg/search/search_lease.h"

namespace creg {
namespace {

absl::StatusOr<Vertex> VertexOf(const IndexData& data, uint64_t id) {
  if (const std::optional<Vertex> vertex = data.ids.Find(id)) return *vertex;
  return absl::NotFoundError(absl::StrCat("the index has no id ", id));
}

template <typename AnyObserver>
absl::Status Traverse(const IndexData& data, const Query& query, const SearchOptions& options,
                      const SearchLease& lease, AnyObserver observer,
                      std::vector<Neighbor>& results) {
  if (!(options.eps > -1)) {
    return absl::InvalidArgumentError(absl::StrCat("eps must be above -1, not ", options.eps));
  }
  if (options.stats != nullptr) *options.stats = {};
  if (options.k == 0) return absl::OkStatus();

  SearchLimits limits = {.k = options.k,
                         .eps = std::min(options.eps, kUnlimitedEps),
                         .look_ahead = data.options.look_ahead};
  if (options.max_distance_computations > 0) {
    limits.max_distances = options.max_distance_computations;
  }
  Searcher& searcher = lease->searcher;
  for (const Scored found :
       searcher.Run(data.graph, data.space, query, lease->seeds, limits, observer)) {
    results.push_back({data.ids.IdOf(found.vertex()), found.distance()});
  }
  if (options.stats != nullptr) *options.stats = searcher.work();
  return absl::OkStatus();
}

}  // namespace

absl::Status SearchIndex(const IndexData& data, std::span<const float> query,
                         const SearchOptions& options, std::vector<Neighbor>& results) {
  results.clear();
  CREG_RETURN_IF_ERROR(data.space.Check(query));
  const SearchLease lease;
  const size_t entries = std::min<size_t>(data.options.entry_vertices, data.graph.size());
  lease->seeds.resize(entries);
  for (size_t i = 0; i < entries; ++i) lease->seeds[i] = i * data.graph.size() / entries;
  return Traverse(data, data.space.PrepareQuery(query, lease->query), options, lease, Observer(),
                  results);
}

absl::Status ExploreIndex(const IndexData& data, uint64_t id, uint64_t seed_id,
                          const SearchOptions& options, std::vector<Neighbor>& results) {
  results.clear();
  CREG_ASSIGN_OR_RETURN(const Vertex vertex, VertexOf(data, id));
  CREG_ASSIGN_OR_RETURN(const Vertex seed, VertexOf(data, seed_id));
  const SearchLease lease;
  lease->seeds.assign(1, seed);
  return Traverse(data, data.space.QueryOf(vertex, lease->query), options, lease, AllBut(vertex),
                  results);
}

}  // namespace creg
