#include "creg/internal/queries.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "creg/internal/selection.h"
#include "creg/search/search_lease.h"

namespace creg {
namespace {

absl::Status Answer(const Selection& selection, const Query& query, const SearchOptions& options,
                    const SearchLease& lease, std::vector<Neighbor>& results) {
  CREG_ASSIGN_OR_RETURN(SearchLimits limits, LimitsOf(selection.data, options));
  if (options.stats != nullptr) *options.stats = {};
  if (options.k == 0) return absl::OkStatus();
  const IndexData& data = selection.data;
  const size_t others = data.graph.size() - (selection.origin != Selection::kNobody);

  SearchStats work;
  std::span<const Scored> found;
  const bool may_scan = options.max_distance_computations == 0;
  if (may_scan) limits.max_distances = selection.TraversalBudget(options.k);
  if (limits.max_distances > 0) {
    found = lease->searcher.Run(data.graph, data.space, query, lease->seeds, limits, selection);
    work = lease->searcher.work();
  }
  // Too few may also mean that the search met a writer's half-done change.
  std::vector<Scored> scanned;
  if (may_scan && (work.distance_computations >= limits.max_distances ||
                   found.size() < std::min(options.k, others))) {
    found = scanned = selection.Scan(query, options.k, work);
  }
  for (const Scored one : found) results.push_back({data.ids.IdOf(one.vertex()), one.distance()});
  if (options.stats != nullptr) *options.stats = work;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SearchLimits> LimitsOf(const IndexData& data, const SearchOptions& options) {
  if (!(options.eps > -1)) {
    return absl::InvalidArgumentError(absl::StrCat("eps must be above -1, not ", options.eps));
  }
  SearchLimits limits = {.k = options.k,
                         .eps = std::min(options.eps, kUnlimitedEps),
                         .look_ahead = data.options.look_ahead};
  if (options.max_distance_computations > 0) {
    limits.max_distances = options.max_distance_computations;
  }
  return limits;
}

absl::Status SearchIndex(const IndexData& data, std::span<const float> query,
                         const SearchOptions& options, std::vector<Neighbor>& results) {
  results.clear();
  CREG_RETURN_IF_ERROR(data.space.Check(query));
  const ReaderGate::Entry entry(data.gate);
  const SearchLease lease;
  const size_t size = data.graph.size();
  const size_t entries = std::min<size_t>(data.options.entry_vertices, size);
  lease->seeds.resize(entries);
  for (size_t i = 0; i < entries; ++i) lease->seeds[i] = i * size / entries;
  return Answer(Selection(data, options.filter, Selection::kNobody),
                data.space.PrepareQuery(query, lease->query), options, lease, results);
}

absl::Status ExploreIndex(const IndexData& data, uint64_t id, uint64_t seed_id,
                          const SearchOptions& options, std::vector<Neighbor>& results) {
  results.clear();
  const ReaderGate::Entry entry(data.gate);
  CREG_ASSIGN_OR_RETURN(const Vertex vertex, data.VertexOf(id));
  CREG_ASSIGN_OR_RETURN(const Vertex seed, data.VertexOf(seed_id));
  const SearchLease lease;
  lease->seeds.assign(1, seed);
  return Answer(Selection(data, options.filter, vertex), data.space.QueryOf(vertex, lease->query),
                options, lease, results);
}

}  // namespace creg
