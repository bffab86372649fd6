#ifndef CREG_SEARCH_RANGE_SEARCH_H_
#define CREG_SEARCH_RANGE_SEARCH_H_

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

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

// What a traversal does beyond Algorithm 1.
struct TraversalOptions {
  // Picks each vertex before the last one's neighbours are scored, so that its own are fetched
  // meanwhile. Algorithm 1 picks it afterwards.
  bool look_ahead = false;
  size_t spare = 0;  // So many results are kept beyond k, for a rerank.
  // So many of the first seeds are spread over the data, and so tell a typical distance.
  size_t typical_seeds = 0;
  // If set, vertices with equal rows here are copies, which then cannot crowd out the others.
  const RawRows* rows = nullptr;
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
// The loop below enters at line 10 with the seeds as N, so that they are scored, and marked as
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
    const auto sift = ActiveSearchKernels().positions_below;
    rule.k = std::min(rule.k, CapacityOf(graph) + 1);
    rule.width = std::min(rule.width, CapacityOf(graph) + 1);
    distance_computations_ = hops_ = 0;
    visited_.Reset(CapacityOf(graph));                   // Line 1.
    frontier_.Reset(rule, options.spare, options.rows);  // Lines 2 and 3.

    for (Batch batch = {visited_.AddAll(seeds)};;) {
      // This is N, cut down to what is left of the budget.
      const std::span<const Vertex> fresh = batch.rows = batch.rows.first(
          std::min(batch.rows.size(), rule.max_distances - distance_computations_));

      // Looking ahead runs lines 5 to 9 of the next turn now. It is left out while the search still
      // descends, since each hop then finds a better vertex, and the runner-up would be a waste.
      const bool ahead = options.look_ahead && !frontier_.descending() && frontier_.HasNext();
      if (ahead) batch.upcoming = ExpandNext(graph);

      // Line 10 scores all of N at once, so that the cache misses overlap.
      if (distances_.size() < fresh.size() + kSiftOverrun) {
        distances_.resize(2 * fresh.size() + kSiftOverrun);
        near_.resize(distances_.size());
      }
      batch.bound = frontier_.bound();
      score(batch, distances_.data());
      distance_computations_ += fresh.size();
      observer.OnScored(fresh, distances_.data());

      if (hops_ == 0) {
        OfferSeeds(fresh, options.typical_seeds, observer);
      } else {
        // Line 11. Few pass, and at random, so sifting without a branch spares mispredictions.
        const std::span near(near_.data(),
                             sift(batch.bound, distances_.data(), fresh.size(), near_.data()));
        for (const uint32_t i : near) {  // Lines 12 to 17.
          frontier_.Offer(fresh[i], distances_[i], observer.Admits(fresh[i]));
        }
      }

      if (observer.Done() || distance_computations_ == rule.max_distances) break;
      if (!ahead && !frontier_.HasNext()) break;  // Lines 4, 7 and 8.
      observer.BeforeHop(frontier_, distance_computations_);
      batch = {.rows = ahead ? batch.upcoming : ExpandNext(graph), .fetched = ahead};
    }
    return frontier_.Results();  // Line 19.
  }

  // These describe the last search.
  size_t distance_computations() const { return distance_computations_; }
  size_t hops() const { return hops_; }
  const VisitedSet& visited() const { return visited_; }

 private:
  // There may be thousands, so each is tested against the bound that the others have left.
  void OfferSeeds(std::span<const Vertex> seeds, size_t typical_seeds, auto& observer) {
    if (const size_t count = std::min(typical_seeds, seeds.size()); count > 0) {
      const double sum = std::accumulate(distances_.data(), distances_.data() + count, 0.0);
      frontier_.set_typical_distance(static_cast<float>(sum / count));
    }
    for (size_t i = 0; i < seeds.size(); ++i) {
      if (!(distances_[i] < frontier_.bound())) continue;
      frontier_.Offer(seeds[i], distances_[i], observer.Admits(seeds[i]));
    }
  }

  template <typename AnyGraph>
  std::span<const Vertex> ExpandNext(const AnyGraph& graph) {
    const Vertex vertex = frontier_.next();  // Line 5.
    frontier_.PopNext();                     // Line 6.
    ++hops_;
    if (frontier_.HasNext()) Prefetch(graph.neighbors(frontier_.next()));
    return visited_.AddAll(graph.neighbors(vertex));  // Lines 9 and 18.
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
    __builtin_prefetch(edges.data());
    __builtin_prefetch(edges.data() + std::min(edges.size(), kPerLine));
    __builtin_prefetch(edges.data() + std::min(edges.size(), 2 * kPerLine));
  }

  VisitedSet visited_;
  Frontier frontier_;
  std::vector<float> distances_;
  std::vector<uint32_t> near_;
  size_t distance_computations_ = 0;
  size_t hops_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_RANGE_SEARCH_H_
