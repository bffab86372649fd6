#include "creg/index/pager.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "creg/base/status_macros.h"

namespace creg {

Pager::Pager(const IndexCore& core, uint64_t id, const SearchOptions& options)
    : core_(core), id_(id), options_(options) {
  if (options.filter != nullptr) filter_ = *options.filter;
}

absl::StatusOr<std::vector<Neighbor>> Pager::Next(size_t k) {
  const GenerationPin generation(core_.generation);
  const std::optional<Vertex> origin = generation->ids.Find(id_);
  if (!origin) return UnknownId(id_);
  if (options_.stats != nullptr) *options_.stats = {};
  k = std::min(k, generation->ids.published());
  if (k == 0) return std::vector<Neighbor>();
  const Selection selection(*generation, filter_ ? &*filter_ : nullptr, *origin);
  CREG_ASSIGN_OR_RETURN(const Query query, generation->space.FetchQueryOf(*origin, query_));

  // Pages are scored exactly, unless that would read the vectors from disk on the way.
  const ExactScorer exact(generation->space, query);
  const Quantiser* const codes = generation->space.store().on_disk() && !options_.exact
                                     ? generation->vectors().quantiser
                                     : nullptr;
  std::optional<Estimator> estimate;
  if (codes != nullptr) estimate.emplace(generation->vectors(), query, coded_query_);
  const auto score = [&](const Batch& batch, float* out) {
    return estimate ? (*estimate)(batch, out) : exact(batch, out);
  };
  SearchOptions asked = options_;
  asked.k = k + (codes != nullptr ? Reranker::SpareFor(k, codes->shape()) : 0);
  asked.filter = filter_ ? &*filter_ : nullptr;
  Page page = {*generation, selection, score, asked.k,
               PlanPage(*generation, core_.options, asked, query, selection.share())};

  // It is unset meanwhile, so that the next page starts over if the filter throws.
  const Position position = {generation->serial, *origin};
  if (std::exchange(resumable_, std::nullopt) != position) Restart(*origin, page);
  ScoreVerticesAddedSince(page);
  std::vector<Scored> found;
  if (codes != nullptr) {
    found = TraverseAndRerank(k, exact, page);
  } else {
    Traverse(page);
    found = std::move(page.nearest.entries());
    std::sort(found.begin(), found.end());
  }
  CREG_RETURN_IF_ERROR(exact.status());

  std::vector<Neighbor> results;
  results.reserve(found.size());
  for (const Scored one : found) {
    results.push_back({generation->ids.IdOf(one.vertex()), one.distance()});
  }
  for (const Neighbor& one : results) returned_.insert(one.id);
  if (options_.stats != nullptr) *options_.stats = page.work;
  resumable_ = position;
  return results;
}

void Pager::Restart(Vertex origin, Page& page) {
  published_ = page.selection.began();
  scanned_ = false;
  unexpanded_.clear();
  unreturned_.clear();
  reranked_.clear();
  last_estimate_ = -kUnbounded;
  largest_error_ = 0;
  visited_.Reset(page.generation.graph.capacity());
  Score(visited_.AddAll({&origin, 1}), page);
}

// A new vertex may lie in the part of the graph that has been expanded already.
void Pager::ScoreVerticesAddedSince(Page& page) {
  std::vector<Vertex> added(page.selection.began() - published_);
  std::iota(added.begin(), added.end(), published_);
  published_ = page.selection.began();
  visited_.AddAll(added);
  Score(added, page);
}

void Pager::Traverse(Page& page) {
  StoppingRule rule = page.traversal.rule;
  rule.max_distances = scanned_ || options_.exact
                           ? 0
                           : page.selection.TraversalBudget(page.traversal, kScannedRowCost);
  for (TakeNearest(page); !scanned_; TakeNearest(page)) {
    const bool full = page.nearest.size() == rule.k;
    if (full && (unexpanded_.empty() ||
                 unexpanded_.top().distance() >= rule.RangeAround(page.nearest.top().distance()))) {
      return;
    }
    if (unexpanded_.empty() || page.work.distance_computations >= rule.max_distances) {
      Scan(page);
      continue;
    }
    const Vertex vertex = unexpanded_.top().vertex();
    unexpanded_.Pop();
    ++page.work.hops;
    Score(visited_.AddAll(page.generation.graph.neighbors(vertex)), page);
  }
}

// It reranks until the estimates are beyond the page by well more than any error that it has seen.
std::vector<Scored> Pager::TraverseAndRerank(size_t k, const ExactScorer& exact, Page& page) {
  constexpr float kErrorMargin = 1.5f;
  std::vector<Scored> best;
  for (size_t read = 0;; read += page.wanted) {
    for (; best.size() < k && !reranked_.empty(); reranked_.Pop()) best.push_back(reranked_.top());
    if (best.size() == k &&
        (last_estimate_ >= best.back().distance() + kErrorMargin * largest_error_ ||
         read >= Reranker::kMostReadsFromDisk)) {
      return best;
    }
    page.nearest.clear();
    Traverse(page);
    const std::vector<Scored>& estimated = page.nearest.entries();
    if (estimated.empty() || !exact.status().ok()) return best;
    last_estimate_ = page.nearest.top().distance();

    batch_.resize(estimated.size());
    distances_.resize(estimated.size());
    std::ranges::transform(estimated, batch_.begin(), &Scored::vertex);
    exact({batch_}, distances_.data());
    page.work.distance_computations += batch_.size();
    for (size_t i = 0; i < batch_.size(); ++i) {
      largest_error_ = std::max(largest_error_, std::abs(distances_[i] - estimated[i].distance()));
      reranked_.Push({distances_[i], batch_[i]});
    }
    for (; !best.empty(); best.pop_back()) reranked_.Push(best.back());
  }
}

// One scan serves all later pages.
void Pager::Scan(Page& page) {
  const auto score = [&](std::span<const Vertex> admitted) {
    Score(visited_.AddAll(admitted), page);
  };
  page.selection.ForEachBatch(score);
  unexpanded_ = {};
  scanned_ = true;
}

// Vertices that are being added are left to the next page.
void Pager::Score(std::span<const Vertex> vertices, Page& page) {
  batch_.clear();
  std::ranges::copy_if(vertices, std::back_inserter(batch_),
                       [&](Vertex vertex) { return vertex < published_; });
  distances_.resize(batch_.size());
  page.score({batch_}, distances_.data());
  page.work.distance_computations += batch_.size();
  for (size_t i = 0; i < batch_.size(); ++i) {
    if (!scanned_) unexpanded_.Push({distances_[i], batch_[i]});
    unreturned_.Push({distances_[i], batch_[i]});
  }
}

// The filter is asked only about a vertex that is near enough for the page.
void Pager::TakeNearest(Page& page) {
  Heap<std::greater<>>& nearest = page.nearest;
  while (!unreturned_.empty() &&
         (nearest.size() < page.wanted || unreturned_.top() < nearest.top())) {
    const Scored next = unreturned_.top();
    unreturned_.Pop();
    if (returned_.contains(page.generation.ids.IdOf(next.vertex()))) continue;
    if (!page.selection.Admits(next.vertex())) continue;
    if (nearest.size() < page.wanted) {
      nearest.Push(next);
    } else {
      unreturned_.Push(nearest.top());
      nearest.ReplaceTop(next);
    }
  }
}

}  // namespace creg
