#include "creg/index/queries.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/index/exact_scorer.h"
#include "creg/index/index_core.h"
#include "creg/index/selection.h"
#include "creg/search/entry_router.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

// One query, from its seeds to its results. It traverses the graph, and scans where that is faster
// or where the traversal falls short.
class QueryRun {
 public:
  QueryRun(const Generation& generation, const Query& query, Vertex origin,
           const SearchOptions& options, const Scratch& scratch)
      : generation_(generation),
        query_(query),
        options_(options),
        scratch_(scratch),
        selection_(generation, options.filter, origin),
        origin_(origin),
        exact_(generation.space, query) {}

  absl::Status Answer(const IndexOptions& settings, std::vector<Neighbor>& results) {
    CREG_RETURN_IF_ERROR(ChooseSeeds(settings));
    look_ahead_ = options_.look_ahead.value_or(settings.look_ahead);
    if (options_.k > 0) Find(results);
    if (options_.stats != nullptr) *options_.stats = work_;
    if (!exact_.status().ok()) results.clear();
    return exact_.status();
  }

 private:
  absl::Status ChooseSeeds(const IndexOptions& settings) {
    if (options_.start_id) {
      const std::optional<Vertex> start = generation_.ids.Find(*options_.start_id);
      if (!start) return UnknownId(*options_.start_id);
      scratch_->seeds.assign(1, *start);
    } else if (origin_ != kNoVertex) {
      scratch_->seeds.assign(1, origin_);
    } else {
      RouteEvenly(generation_.graph, options_.entry_vertices.value_or(settings.entry_vertices),
                  scratch_->seeds);
    }
    return absl::OkStatus();
  }

  void Find(std::vector<Neighbor>& results) {
    const size_t k = options_.k;
    if (options_.exact) return Deliver(selection_.Scan(exact_, k, work_), results);
    const bool may_scan = options_.max_distance_computations == 0;
    StoppingRule rule = {
        k, std::min(options_.eps, kUnlimitedEps),
        may_scan ? selection_.TraversalBudget(k) : options_.max_distance_computations};
    if (rule.max_distances > 0) {
      const std::span<const Scored> found = Traverse(rule);
      Deliver(found, results);
      if (!may_scan) return;
      if (results.size() < found.size()) {  // A vector came both as it was and as it is now.
        constexpr size_t kSpareForReplacements = 8;
        rule.k = found.size() + kSpareForReplacements;
        Deliver(Traverse(rule), results);
      }
      const size_t others = generation_.ids.visible_count() - (origin_ != kNoVertex);
      const bool enough = results.size() >= std::min(k, others);
      if (enough && work_.distance_computations < rule.max_distances) return;
    }
    if (!generation_.space.store().on_disk()) {
      return Deliver(selection_.Scan(exact_, k, work_), results);
    }
    rule.max_distances = kNoBudget;
    const auto scan = [&](const auto& estimate, size_t width, size_t spare) {
      scanned_ = selection_.Scan(estimate, width + spare, work_);
      return std::span<const Scored>(scanned_);
    };
    Deliver(RerankFromDisk(rule, scan), results);
  }

  std::span<const Scored> Traverse(const StoppingRule& rule) {
    Searcher& searcher = scratch_->searcher;
    if (!generation_.space.store().on_disk()) {
      const std::span<const Scored> found =
          searcher.Run(generation_.graph, generation_.vectors(), query_, scratch_->seeds, rule,
                       look_ahead_, selection_);
      work_.distance_computations += searcher.work().distance_computations;
      work_.hops += searcher.work().hops;
      return found;
    }
    return RerankFromDisk(rule, [&](const auto& estimate, size_t width, size_t spare) {
      RangeSearch& search = searcher.range_search();
      const std::span<const Scored> estimated =
          search.Run(generation_.graph, estimate, scratch_->seeds,
                     {width, rule.eps, rule.max_distances - work_.distance_computations},
                     selection_, {look_ahead_, spare});
      work_.distance_computations += search.distance_computations();
      work_.hops += search.hops();
      return estimated;
    });
  }

  // With the vectors on disk, nothing but the rerank may read them. So where it is inconclusive,
  // find(estimate, width, spare) is asked for a wider list from the codes.
  std::span<const Scored> RerankFromDisk(const StoppingRule& rule, const auto& find) {
    constexpr size_t kTailSample = 3;
    constexpr size_t kWidening = 4;
    const ScalarQuantiser& quantiser = *generation_.vectors().quantiser;
    const auto coded = quantiser.Prepare(query_.values, scratch_->searcher.coded_query());
    const auto estimate = [&](const Batch& batch, float* out) {
      quantiser.Estimate(coded, batch, out);
    };
    Reranker& reranker = scratch_->searcher.reranker();
    for (size_t width = std::min(rule.k, generation_.graph.capacity());; width *= kWidening) {
      const size_t spare = Reranker::SpareFor(width, quantiser.bits());
      const std::span<const Scored> found =
          reranker.Run(exact_, find(estimate, width, spare), {rule, width + spare, kTailSample});
      work_.distance_computations += reranker.distance_computations();
      if (reranker.conclusive() || width * kWidening > Reranker::kMostReadsFromDisk ||
          !exact_.status().ok() || work_.distance_computations * kWidening >= rule.max_distances) {
        return found;
      }
    }
  }

  // Only a vertex that was published during the query can repeat the id of another.
  void Deliver(std::span<const Scored> found, std::vector<Neighbor>& results) const {
    results.clear();
    results.reserve(found.size());
    bool may_repeat = false;
    for (const Scored one : found) {
      results.push_back({generation_.ids.IdOf(one.vertex()), one.distance()});
      may_repeat |= one.vertex() >= selection_.began();
    }
    if (may_repeat) {
      absl::flat_hash_set<uint64_t> seen;
      std::erase_if(results, [&](const Neighbor& one) { return !seen.insert(one.id).second; });
    }
    if (results.size() > options_.k) results.resize(options_.k);
  }

  const Generation& generation_;
  const Query& query_;
  const SearchOptions& options_;
  const Scratch& scratch_;
  const Selection selection_;
  const Vertex origin_;
  const ExactScorer exact_;
  bool look_ahead_ = false;
  SearchStats work_;
  std::vector<Scored> scanned_;
};

}  // namespace

absl::Status CheckSearchOptions(const SearchOptions& options) {
  if (!(options.eps > -1)) {
    return absl::InvalidArgumentError(absl::StrCat("eps must be above -1, not ", options.eps));
  }
  if (options.entry_vertices == 0u) {
    return absl::InvalidArgumentError("entry_vertices must be at least 1");
  }
  return absl::OkStatus();
}

absl::Status SearchIn(const Generation& generation, const IndexOptions& settings,
                      std::span<const float> query, const SearchOptions& options,
                      std::vector<Neighbor>& results) {
  results.clear();
  CREG_RETURN_IF_ERROR(generation.space.Check(query));
  CREG_RETURN_IF_ERROR(CheckSearchOptions(options));
  const Scratch scratch;
  const Query prepared = generation.space.PrepareQuery(query, scratch->query);
  return QueryRun(generation, prepared, kNoVertex, options, scratch).Answer(settings, results);
}

absl::Status ExploreIn(const Generation& generation, const IndexOptions& settings, Vertex origin,
                       const SearchOptions& options, std::vector<Neighbor>& results) {
  results.clear();
  CREG_RETURN_IF_ERROR(CheckSearchOptions(options));
  const Scratch scratch;
  CREG_ASSIGN_OR_RETURN(const Query query, generation.space.FetchQueryOf(origin, scratch->query));
  return QueryRun(generation, query, origin, options, scratch).Answer(settings, results);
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
  for (options.k = options.exact ? kMaxSize : kFirstLength;; options.k *= 2) {
    CREG_RETURN_IF_ERROR(SearchIn(generation, settings, query, options, results));
    total = {total.distance_computations + step.distance_computations, total.hops + step.hops};
    if (results.size() < options.k || results[options.k * 3 / 4].distance > radius) break;
  }
  std::erase_if(results, [&](const Neighbor& one) { return one.distance > radius; });
  if (stats != nullptr) *stats = total;
  return absl::OkStatus();
}

}  // namespace creg
