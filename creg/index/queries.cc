#include "creg/index/queries.h"

#include <cmath>

#include "creg/base/status_macros.h"
#include "creg/index/query_run.h"

namespace creg {
namespace {

absl::Status Answer(const QueryRun::Setup& setup, Vertex origin, std::span<const float> query,
                    std::vector<Neighbor>& results) {
  results.clear();
  QueryRun run(setup, origin);
  CREG_RETURN_IF_ERROR(run.Begin(query));
  const absl::Status outcome = run.Finish(results);
  if (setup.options.stats != nullptr) *setup.options.stats = run.work();
  return outcome;
}

}  // namespace

absl::Status SearchIn(const Generation& generation, const IndexOptions& settings,
                      std::span<const float> query, const SearchOptions& options,
                      std::vector<Neighbor>& results) {
  return Answer({generation, settings, options}, kNoVertex, query, results);
}

absl::Status ExploreIn(const Generation& generation, const IndexOptions& settings, Vertex origin,
                       const SearchOptions& options, std::vector<Neighbor>& results) {
  return Answer({generation, settings, options}, origin, {}, results);
}

// It asks for twice as many neighbours each time, until the list reaches well beyond the radius.
// A search misses most at the end of its list, so the last quarter is not relied on.
absl::Status SearchRadiusIn(const Generation& generation, const IndexOptions& settings,
                            std::span<const float> query, float radius, SearchOptions options,
                            std::vector<Neighbor>& results) {
  if (std::isnan(radius)) return absl::InvalidArgumentError("the radius must be a number, not nan");
  SearchStats* const stats = options.stats;
  SearchStats step;
  SearchStats total;
  options.stats = &step;
  constexpr size_t kFirstLength = 32;
  for (options.k = options.exact || options.recall == 1.0 ? kMaxSize : kFirstLength;;
       options.k *= 2) {
    CREG_RETURN_IF_ERROR(SearchIn(generation, settings, query, options, results));
    total = {total.distance_computations + step.distance_computations, total.hops + step.hops};
    if (results.size() < options.k || results[options.k * 3 / 4].distance > radius) break;
  }
  std::erase_if(results, [&](const Neighbor& one) { return one.distance > radius; });
  if (stats != nullptr) *stats = total;
  return absl::OkStatus();
}

}  // namespace creg
