#include "creg/index/query_run.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/index/index_core.h"
#include "creg/search/entry_router.h"

namespace creg {
namespace {

constexpr size_t kMinTypicalSeeds = 4;

// A scan has few estimates for each result where a filter is strict, and its rerank would then take
// too narrow a margin.
constexpr float kExtraEpsOfScan = 0.6f;
// Where the results are more than this share of a scan, the rerank reads too much for codes to pay.
constexpr double kMostResultsPerCode = 0.25;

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

QueryRun::QueryRun(const Setup& setup, Vertex origin)
    : generation_(setup.generation),
      settings_(setup.settings),
      options_(setup.options),
      selection_(setup.generation, setup.options.filter, origin),
      origin_(origin),
      traversal_{.look_ahead = options_.look_ahead.value_or(settings_.look_ahead),
                 .interleaved = setup.interleaved,
                 .rows = settings_.paper_range ? nullptr : &generation_.vectors().rows(),
                 .rough_radius = !settings_.paper_range} {}

absl::Status QueryRun::Begin(std::span<const float> query) {
  const Space& space = generation_.space;
  if (origin_ == kNoVertex) CREG_RETURN_IF_ERROR(space.Check(query));
  CREG_RETURN_IF_ERROR(CheckSearchOptions(options_));
  if (origin_ == kNoVertex) {
    query_ = space.PrepareQuery(query, scratch_->query);
  } else {
    CREG_ASSIGN_OR_RETURN(query_, space.FetchQueryOf(origin_, scratch_->query));
  }
  exact_.emplace(space, query_);
  CREG_RETURN_IF_ERROR(ChooseSeeds());
  if (options_.k > 0) Plan();
  traversing_ = rule_ && rule_->max_distances > 0 && !space.store().on_disk();
  if (traversing_) {
    scratch_->searcher.Begin(generation_.graph, generation_.vectors(), query_, scratch_->seeds,
                             *rule_, traversal_);
  }
  return absl::OkStatus();
}

bool QueryRun::Step() {
  return traversing_ && scratch_->searcher.Step(generation_.graph, selection_);
}

absl::Status QueryRun::Finish(std::vector<Neighbor>& results) {
  results.clear();
  if (options_.k > 0) Find(results);
  if (!exact_->status().ok()) results.clear();
  return exact_->status();
}

absl::Status QueryRun::ChooseSeeds() {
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
      (settings_.metric == Metric::kInnerProduct && !settings_.paper_range)) {
    const size_t spaced = options_.entry_vertices.value_or(settings_.entry_vertices);
    traversal_.typical_seeds = RouteQuery(generation_.graph, spaced, seeds);
  }
  if (origin_ != kNoVertex) seeds.push_back(origin_);
  return absl::OkStatus();
}

void QueryRun::Plan() {
  const bool may_scan = options_.max_distance_computations == 0;
  if (options_.exact || (may_scan && (options_.recall == 1.0 || selection_.share() == 0))) return;
  const double share = selection_.share() > 0 ? selection_.share() : 1;
  const TraversalPlan plan = PlanTraversal(generation_, settings_, options_, query_, share);
  rule_ = plan.rule;
  // Too few seeds tell no typical distance, without which the cap could be too tight.
  if (traversal_.typical_seeds < kMinTypicalSeeds) rule_->scale.least_cap = RangeScale::kUncapped;
  const double row_cost = generation_.quantiser ? kScannedCodeCost : kScannedRowCost;
  rule_->max_distances =
      may_scan ? selection_.TraversalBudget(plan, row_cost) : options_.max_distance_computations;
}

void QueryRun::Find(std::vector<Neighbor>& results) {
  const size_t k = options_.k;
  if (!rule_) return Deliver(selection_.Scan(*exact_, {k, scratch_->scanned}, work_), results);
  if (rule_->max_distances > 0) {
    const std::span<const Scored> found = Traverse(*rule_);
    Deliver(found, results);
    if (options_.max_distance_computations != 0) return;
    // A vector may have come both as it was and as it is now.
    if (results.size() < std::min(k, found.size())) {
      constexpr size_t kSpareForReplacements = 8;
      rule_->k = found.size() + kSpareForReplacements;
      Deliver(Traverse(*rule_), results);
    }
    const size_t others = generation_.ids.visible_count() - (origin_ != kNoVertex);
    const bool enough = results.size() >= std::min(k, others);
    if (enough && work_.distance_computations < rule_->max_distances) return;
  }
  Deliver(Scan(), results);
}

// With the vectors on disk, nothing but the rerank may read them. So where it is inconclusive,
// find(estimate, width, spare) is asked for a wider list from the codes.
std::span<const Scored> QueryRun::RerankFromDisk(const StoppingRule& rule, const auto& find) {
  constexpr size_t kTailSample = 3;
  constexpr size_t kWidening = 4;
  const Quantiser& quantiser = *generation_.vectors().quantiser;
  const Estimator estimate(generation_.vectors(), query_, scratch_->searcher.coded_query());
  Reranker& reranker = scratch_->searcher.reranker();
  for (size_t width = std::min(rule.k, generation_.graph.capacity());; width *= kWidening) {
    const size_t spare = Reranker::SpareFor(width, quantiser.shape());
    const std::span<const Scored> found =
        reranker.Run(*exact_, find(estimate, width, spare), {rule, width + spare, kTailSample});
    work_.distance_computations += reranker.distance_computations();
    if (reranker.conclusive() || width * kWidening > Reranker::kMostReadsFromDisk ||
        !exact_->status().ok() || work_.distance_computations * kWidening >= rule.max_distances) {
      return found;
    }
  }
}

std::span<const Scored> QueryRun::Traverse(const StoppingRule& rule) {
  Searcher& searcher = scratch_->searcher;
  if (!generation_.space.store().on_disk()) {
    if (!std::exchange(traversing_, false)) {
      searcher.Begin(generation_.graph, generation_.vectors(), query_, scratch_->seeds, rule,
                     traversal_);
    }
    const std::span<const Scored> found = searcher.Finish(generation_.graph, selection_);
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

// A scan runs on the codes too. Its rerank misses less than a traversal would.
std::span<const Scored> QueryRun::Scan() {
  const size_t k = std::min(options_.k, generation_.graph.capacity() + 1);
  const auto scan = [&](const auto& score, size_t width, size_t spare) {
    return selection_.Scan(score, {width + spare, scratch_->scanned}, work_);
  };
  if (generation_.space.store().on_disk()) return RerankFromDisk({k, 1}, scan);
  const double admitted = selection_.share() * static_cast<double>(selection_.began());
  if (generation_.quantiser && static_cast<double>(k) <= kMostResultsPerCode * admitted) {
    Searcher& searcher = scratch_->searcher;
    const float eps = std::max(rule_->eps, 0.0f) + kExtraEpsOfScan;
    const auto found = searcher.ScanCodes(generation_.vectors(), query_,
                                          selection_.List(scratch_->admitted), k, eps);
    work_.distance_computations += searcher.work().distance_computations;
    if (found) return *found;
  }
  return scan(*exact_, k, 0);
}

// Only a vertex that was published during the query can repeat the id of another.
void QueryRun::Deliver(std::span<const Scored> found, std::vector<Neighbor>& results) const {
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

}  // namespace creg
