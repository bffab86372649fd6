#ifndef CREG_SEARCH_RANGE_SEARCH_H_
#define CREG_SEARCH_RANGE_SEARCH_H_

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "creg/kernels/row_kernels.h"
#include "creg/search/checked_set.h"
#include "creg/search/frontier.h"

namespace creg {

// An eps so wide that only a budget of distances ends the search.
inline constexpr float kUnlimitedEps = 1e30f;

struct SearchLimits {
  size_t k;   // At least 1.
  float eps;  // With 0, this is the beam search of other graph indexes, of width k.
  size_t max_distances = std::numeric_limits<size_t>::max();
  // Picks each vertex before the last one's neighbours are scored, so that its own are fetched
  // meanwhile. Algorithm 1 picks it afterwards.
  bool look_ahead = false;
  size_t spare = 0;  // Results to keep beyond k: see Frontier.
};

// Sees every batch of distances, may stop the search, and decides what can be a result. Derive from
// this and hide what should differ; what is left costs nothing.
struct Observer {
  void OnScored(std::span<const Vertex>, const float* /*distances*/) const {}
  bool Done() const { return false; }
  bool Admits(Vertex) const { return true; }
};

// For exploration: the query's own vertex is not among its results.
struct AllBut : Observer {
  explicit AllBut(Vertex excluded) : excluded(excluded) {}
  bool Admits(Vertex vertex) const { return vertex != excluded; }
  Vertex excluded;
};

// Algorithm 1, and the only traversal in the project. One object serves one search at a time, and
// allocates nothing once its buffers have grown.
class RangeSearch {
 public:
  // `graph` has size() and neighbors(vertex). score(batch, out) is as Space::Score.
  // Returns up to k vertices, nearest first, valid until the next search.
  template <typename AnyGraph, typename Scorer, typename AnyObserver = Observer>
  std::span<const Scored> Run(const AnyGraph& graph, const Scorer& score,
                              std::span<const Vertex> seeds, const SearchLimits& limits,
                              AnyObserver&& observer = {}) {
    checked_.Reset(RoomOf(graph));
    Restart(graph, limits);
    return Traverse(graph, score, checked_.AddAll(seeds), limits, observer);
  }

  // Goes on from the last search, and scores nothing that it scored. Of that, `known` is what may
  // still be expanded or returned.
  template <typename AnyGraph, typename Scorer, typename AnyObserver>
  std::span<const Scored> Resume(const AnyGraph& graph, const Scorer& score,
                                 std::span<const Scored> known, const SearchLimits& limits,
                                 AnyObserver&& observer) {
    Restart(graph, limits);
    for (const Scored entry : known) {
      if (entry.distance() >= frontier_.bound()) continue;
      frontier_.Offer(entry.vertex(), entry.distance(), observer.Admits(entry.vertex()));
    }
    return Traverse(graph, score, {}, limits, observer);
  }

  // Of the last search.
  size_t distance_computations() const { return distance_computations_; }
  size_t hops() const { return hops_; }
  const CheckedSet& checked() const { return checked_; }

 private:
  template <typename AnyGraph, typename Scorer, typename AnyObserver>
  std::span<const Scored> Traverse(const AnyGraph& graph, const Scorer& score,
                                   std::span<const Vertex> first, const SearchLimits& limits,
                                   AnyObserver& observer) {
    const auto sift = ActiveSearchKernels().positions_below;
    for (Batch batch = {first};;) {
      const std::span<const Vertex> fresh = batch.rows = batch.rows.first(
          std::min(batch.rows.size(), limits.max_distances - distance_computations_));
      // During the descent each hop finds a better vertex, and the runner-up is a waste.
      const bool ahead = limits.look_ahead && !frontier_.descending() && frontier_.HasNext();
      if (ahead) batch.upcoming = ExpandNext(graph);
      batch.bound = frontier_.bound();

      if (distances_.size() < fresh.size() + kSiftOverrun) {
        distances_.resize(2 * fresh.size() + kSiftOverrun);
        near_.resize(distances_.size());
      }
      score(batch, distances_.data());
      distance_computations_ += fresh.size();
      observer.OnScored(fresh, distances_.data());

      // Few distances pass, at random: sifting them without a branch spares the mispredictions.
      const std::span near(near_.data(),
                           sift(batch.bound, distances_.data(), fresh.size(), near_.data()));
      for (const uint32_t i : near) {
        frontier_.Offer(fresh[i], distances_[i], observer.Admits(fresh[i]));
      }

      if (observer.Done() || distance_computations_ == limits.max_distances) break;
      if (!ahead && !frontier_.HasNext()) break;
      batch = {.rows = ahead ? batch.upcoming : ExpandNext(graph), .fetched = ahead};
    }
    return frontier_.Results();
  }

  template <typename AnyGraph>
  std::span<const Vertex> ExpandNext(const AnyGraph& graph) {
    const Vertex vertex = frontier_.next();
    frontier_.PopNext();
    ++hops_;
    if (frontier_.HasNext()) Prefetch(graph.neighbors(frontier_.next()));
    return checked_.AddAll(graph.neighbors(vertex));
  }

  template <typename AnyGraph>
  void Restart(const AnyGraph& graph, const SearchLimits& limits) {
    frontier_.Reset(std::min(limits.k, RoomOf(graph) + 1), limits.eps, limits.spare);
    distance_computations_ = hops_ = 0;
  }

  // A graph that grows during the search says how far it may.
  template <typename AnyGraph>
  static size_t RoomOf(const AnyGraph& graph) {
    if constexpr (requires { graph.room(); }) return graph.room();
    return graph.size();
  }

  static void Prefetch(std::span<const Vertex> edges) {
    constexpr size_t kPerLine = kCacheLineBytes / sizeof(Vertex);
    __builtin_prefetch(edges.data());
    __builtin_prefetch(edges.data() + std::min(edges.size(), kPerLine));
    __builtin_prefetch(edges.data() + std::min(edges.size(), 2 * kPerLine));
  }

  CheckedSet checked_;
  Frontier frontier_;
  std::vector<float> distances_;
  std::vector<uint32_t> near_;
  size_t distance_computations_ = 0;
  size_t hops_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_RANGE_SEARCH_H_
