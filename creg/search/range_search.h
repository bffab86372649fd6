#ifndef CREG_SEARCH_RANGE_SEARCH_H_
#define CREG_SEARCH_RANGE_SEARCH_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

#include "creg/base/prefetch.h"
#include "creg/kernels/row_kernels.h"
#include "creg/search/frontier.h"
#include "creg/search/stopping_rule.h"
#include "creg/search/visited_set.h"

namespace creg {

// Sees every batch of distances, may stop the search, and decides what can be a result. Derive from
// this and hide what should differ; what is left costs nothing.
struct Observer {
  void OnScored(std::span<const Vertex>, const float* /*distances*/) const {}
  void BeforeHop(const Frontier&, size_t /*distances_so_far*/) const {}
  bool Done() const { return false; }
  bool Admits(Vertex) const { return true; }
};

// Keeps one vertex out of the results, as an exploration does with its own.
struct AllBut : Observer {
  explicit AllBut(Vertex excluded) : excluded(excluded) {}
  bool Admits(Vertex vertex) const { return vertex != excluded; }
  Vertex excluded;
};

// Ends a search as soon as it sees one vertex, which among equal distances may miss the results.
struct TargetWatcher : Observer {
  explicit TargetWatcher(Vertex target) : target(target) {}
  void OnScored(std::span<const Vertex> vertices, const float*) {
    seen = seen || std::ranges::find(vertices, target) != vertices.end();
  }
  bool Done() const { return seen; }

  Vertex target;
  bool seen = false;
};

// The paper's Algorithm 1, whose line numbers the comments give:
//
//    1     C = {}                                 the vertices seen: visited_
//    2-3   R = S; r = infinity                    the seeds are the first results: frontier_
//    4     while S is not empty
//    5-6     take the s nearest to the query out of S
//    7-8     if s is beyond r(1 + eps), return R
//    9,18    N = the neighbours of s that are not in C; add them to C
//    10      for each n of N
//    11-12     if n is within r(1 + eps), add it to S
//    13-17     if n is within r, add it to R; keep the k nearest, and let r be the k-th distance
//    19    return R
//
// The loop enters at line 10 with the seeds as N, so that they are scored, and marked as
// seen, like any other batch. One object serves one search at a time, and allocates nothing once
// its buffers have grown.
class RangeSearch {
 public:
  // `graph` has neighbors(vertex), and capacity() or else size() as a bound on its vertex numbers.
  // score(batch, out) gives the query's distances, as Space::Score does. The result has up to k
  // vertices, nearest first, and lasts until the next search.
  template <typename AnyGraph, typename Scorer, typename AnyObserver = Observer>
  std::span<const Scored> Run(const AnyGraph& graph, const Scorer& score,
                              std::span<const Vertex> seeds, StoppingRule rule,
                              AnyObserver&& observer = {}, TraversalOptions options = {}) {
    Begin(graph, seeds, rule, options);
    while (Step(graph, score, observer)) continue;
    return Results();
  }

  // The same in parts, so that a thread can take turns with several searches.

  template <typename AnyGraph>
  void Begin(const AnyGraph& graph, std::span<const Vertex> seeds, StoppingRule rule,
             const TraversalOptions& options) {
    rule.k = std::min(rule.k, CapacityOf(graph) + 1);
    rule.width = std::min(rule.width, CapacityOf(graph) + 1);
    options_ = options;
    distance_computations_ = hops_ = 0;
    picked_ = kNoVertex;
    waiting_for_edges_ = false;
    ReserveDistances(CapacityOf(graph));
    visited_.Reset(CapacityOf(graph));  // Line 1.
    frontier_.Reset(rule, options);     // Lines 2 and 3.
    batch_ = {visited_.AddAll(seeds)};
  }

  // Takes one turn of the loop, and tells whether there is another.
  template <typename AnyGraph>
  [[gnu::always_inline]] bool Step(const AnyGraph& graph, const auto& score, auto& observer) {
    if (std::exchange(waiting_for_edges_, false)) {
      batch_ = {.rows = ExpandNext(graph, /*looking_ahead=*/false), .fetched = true};
      score(Batch{{}, frontier_.bound(), /*upcoming=*/batch_.rows}, distances_.get());
      return true;
    }
    // This is N, cut down to what is left of the budget.
    const size_t budget = frontier_.rule().max_distances;
    const std::span<const Vertex> fresh = batch_.rows =
        batch_.rows.first(std::min(batch_.rows.size(), budget - distance_computations_));

    // Looking ahead runs lines 5 to 9 of the next turn now. It is left out while the search still
    // descends, since each hop then finds a better vertex, and the runner-up would be a waste.
    const bool ahead = options_.look_ahead && !frontier_.descending() && HasNext();
    if (ahead) batch_.upcoming = ExpandNext(graph, /*looking_ahead=*/true);

    // Line 10 scores all of N at once, so that the cache misses overlap.
    float* const distances = distances_.get() + distance_computations_;
    batch_.bound = frontier_.bound();
    score(batch_, distances);
    distance_computations_ += fresh.size();
    observer.OnScored(fresh, distances);

    if (hops_ == 0) NoteTypicalDistance(std::min(options_.typical_seeds, fresh.size()));
    // Lines 11 to 17.
    frontier_.Offer(fresh, distances, [&](Vertex vertex) { return observer.Admits(vertex); });

    if (observer.Done() || distance_computations_ == budget) return false;
    if (!ahead && !HasNext()) return false;  // Lines 4, 7 and 8.
    observer.BeforeHop(frontier_, distance_computations_);
    if (ahead) {
      batch_ = {.rows = batch_.upcoming, .fetched = true};
    } else if (options_.interleaved) {
      if (picked_ == kNoVertex) Prefetch(graph.neighbors(frontier_.next()));
      waiting_for_edges_ = true;
    } else {
      batch_ = {ExpandNext(graph, /*looking_ahead=*/false)};
    }
    return true;
  }

  std::span<const Scored> Results() { return frontier_.Results(options_.order); }  // Line 19.

  // These describe the last search.
  size_t distance_computations() const { return distance_computations_; }
  size_t hops() const { return hops_; }
  const VisitedSet& visited() const { return visited_; }
  // The vertices that were scored, in order, and what the scorer gave for each.
  std::span<const Vertex> scored() const {
    return visited_.members().first(distance_computations_);
  }
  const float* distances() const { return distances_.get(); }

 private:
  void NoteTypicalDistance(size_t seeds) {
    if (seeds == 0) return;
    const double sum = std::accumulate(distances(), distances() + seeds, 0.0);
    frontier_.set_typical_distance(static_cast<float>(sum / seeds));
  }

  bool HasNext() { return picked_ != kNoVertex || frontier_.HasNext(); }

  Vertex PopNext() {
    const Vertex vertex = frontier_.next();  // Line 5.
    frontier_.PopNext();                     // Line 6.
    return vertex;
  }

  template <typename AnyGraph>
  std::span<const Vertex> ExpandNext(const AnyGraph& graph, bool looking_ahead) {
    const Vertex vertex = picked_ != kNoVertex ? std::exchange(picked_, kNoVertex) : PopNext();
    ++hops_;
    if (frontier_.HasNext()) {
      Prefetch(graph.neighbors(frontier_.next()));
      if (looking_ahead) picked_ = PopNext();
    }
    return visited_.AddAll(graph.neighbors(vertex));  // Lines 9 and 18.
  }

  // Most of this memory is never touched.
  void ReserveDistances(size_t vertices) {
    if (vertices + kSiftOverrun <= room_) return;
    const size_t room = std::max(vertices + kSiftOverrun, room_ * 3 / 2);
    distances_ = std::make_unique_for_overwrite<float[]>(room);
    room_ = room;
  }

  template <typename AnyGraph>
  static size_t CapacityOf(const AnyGraph& graph) {
    if constexpr (requires { graph.capacity(); }) {
      return graph.capacity();
    } else {
      return graph.size();
    }
  }

  static void Prefetch(std::span<const Vertex> edges) {
    constexpr size_t kPerLine = kCacheLineBytes / sizeof(Vertex);
    PrefetchLine(edges.data());
    PrefetchLine(edges.data() + std::min(edges.size(), kPerLine));
    PrefetchLine(edges.data() + std::min(edges.size(), 2 * kPerLine) - 1);
  }

  VisitedSet visited_;
  Frontier frontier_;
  TraversalOptions options_;
  Batch batch_;  // It is scored next, unless the search is waiting for edges.
  bool waiting_for_edges_ = false;
  Vertex picked_ = kNoVertex;  // It has left the frontier, and its edges are on their way.
  std::unique_ptr<float[]> distances_;
  size_t room_ = 0;
  size_t distance_computations_ = 0;
  size_t hops_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_RANGE_SEARCH_H_
