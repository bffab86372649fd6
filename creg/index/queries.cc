#include "creg/index/queries.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/index/index_core.h"
#include "creg/index/selection.h"
#include "creg/search/entry_router.h"
#include "creg/search/exact_scorer.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

constexpr size_t kMinTypicalSeeds = 4;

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
    traversal_.look_ahead = options_.look_ahead.value_or(settings.look_ahead);
    if (!settings.paper_range) traversal_.rows = &generation_.vectors().rows();
    if (options_.k > 0) Find(settings, results);
    if (options_.stats != nullptr) *options_.stats = work_;
    if (!exact_.status().ok()) results.clear();
    return exact_.status();
  }

 private:
  absl::Status ChooseSeeds(const IndexOptions& settings) {
    std::vector<Vertex>& seeds = scratch_->seeds;
    if (options_.start_id) {
      const std::optional<Vertex> start = generation_.ids.Find(*options_.start_id);
      if (!start) return UnknownId(*options_.start_id);
      seeds.assign(1, *start);
      return absl::OkStatus();
    }
    seeds.clear();
    // Under the inner product, the answers to a stored vector need not lie near it.
    if (origin_ == kNoVertex ||
        (settings.metric == Metric::kInnerProduct && !settings.paper_range)) {
      const size_t spaced = options_.entry_vertices.value_or(settings.entry_vertices);
      traversal_.typical_seeds = RouteQuery(generation_.graph, spaced, seeds);
    }
    if (origin_ != kNoVertex) seeds.push_back(origin_);
    return absl::OkStatus();
  }

  void Find(const IndexOptions& settings, std::vector<Neighbor>& results) {
    const size_t k = options_.k;
    const bool may_scan = options_.max_distance_computations == 0;
    if (options_.exact || (may_scan && (options_.recall == 1.0 || selection_.share() == 0))) {
      return Deliver(selection_.Scan(exact_, {k, scratch_->scanned}, work_), results);
    }
    const double share = selection_.share() > 0 ? selection_.share() : 1;
    const TraversalPlan plan = PlanTraversal(generation_, settings, options_, query_, share);
    StoppingRule rule = plan.rule;
    // Too few seeds tell no typical distance, without which the cap could be too tight.
    if (traversal_.typical_seeds < kMinTypicalSeeds) rule.scale.least_cap = RangeScale::kUncapped;
    rule.max_distances =
        may_scan ? selection_.TraversalBudget(plan) : options_.max_distance_computations;
    if (rule.max_distances > 0) {
      const std::span<const Scored> found = Traverse(rule);
      Deliver(found, results);
      if (!may_scan) return;
      // A vector may have come both as it was and as it is now.
      if (results.size() < std::min(k, found.size())) {
        constexpr size_t kSpareForReplacements = 8;
        rule.k = found.size() + kSpareForReplacements;
        Deliver(Traverse(rule), results);
      }
      const size_t others = generation_.ids.visible_count() - (origin_ != kNoVertex);
      const bool enough = results.size() >= std::min(k, others);
      if (enough && work_.distance_computations < rule.max_distances) return;
    }
    Deliver(Scan(), results);
  }

  // A scan runs on the codes too, and reranks with the widest margins.
  std::span<const Scored> Scan() {
    const StoppingRule rule = {std::min(options_.k, generation_.graph.capacity() + 1), 1};
    const auto scan = [&](const auto& score, size_t width, size_t spare) {
      return selection_.Scan(score, {width + spare, scratch_->scanned}, work_);
    };
    if (generation_.space.store().on_disk()) return RerankFromDisk(rule, scan);
    const StoredVectors vectors = generation_.vectors();
    if (vectors.quantiser == nullptr) return scan(exact_, rule.k, 0);
    const Estimator estimate(vectors, query_, scratch_->searcher.coded_query());
    if (estimate.is_useful()) {
      const size_t spare = 2 * Reranker::SpareFor(rule.k, vectors.quantiser->shape());
      Reranker& reranker = scratch_->searcher.reranker();
      const std::span<const Scored> found =
          reranker.Run(exact_, scan(estimate, rule.k, spare), {rule, rule.k + spare});
      work_.distance_computations += reranker.distance_computations();
      if (reranker.conclusive()) return found;
    }
    return scan(exact_, rule.k, 0);
  }

  std::span<const Scored> Traverse(const StoppingRule& rule) {
    Searcher& searcher = scratch_->searcher;
    if (!generation_.space.store().on_disk()) {
      const std::span<const Scored> found =
          searcher.Run(generation_.graph, generation_.vectors(), query_, scratch_->seeds, rule,
                       traversal_, selection_);
      work_.distance_computations += searcher.work().distance_computations;
      work_.hops += searcher.work().hops;
      return found;
    }
    return RerankFromDisk(rule, [&](const auto& estimate, size_t width, size_t spare) {
      RangeSearch& search = searcher.range_search();
      StoppingRule wider = rule;
      wider.k = width;
      wider.max_distances -= work_.distance_computations;
      traversal_.spare = spare;
      const std::span<const Scored> estimated =
          search.Run(generation_.graph, estimate, scratch_->seeds, wider, selection_, traversal_);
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
    const Quantiser& quantiser = *generation_.vectors().quantiser;
    const Estimator estimate(generation_.vectors(), query_, scratch_->searcher.coded_query());
    Reranker& reranker = scratch_->searcher.reranker();
    for (size_t width = std::min(rule.k, generation_.graph.capacity());; width *= kWidening) {
      const size_t spare = Reranker::SpareFor(width, quantiser.shape());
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
  TraversalOptions traversal_;
  SearchStats work_;
};

}  // namespace

absl::Status CheckSearchOptions(const SearchOptions& options) {
  if (!(options.eps > -1)) {
    return absl::InvalidArgumentError(absl::StrCat("eps must be above -1, not ", options.eps));
  }
  if (options.recall && !(*options.recall > 0 && *options.recall <= 1)) {
    return absl::InvalidArgumentError(
        absl::StrCat("recall must be above 0 and at most 1, not ", *options.recall));
  }
  if (options.recall && options.eps != kDefaultEps) {
    return absl::InvalidArgumentError("recall takes the place of eps; give only one of them");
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
