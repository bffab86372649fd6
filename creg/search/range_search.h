#ifndef CREG_SEARCH_RANGE_SEARCH_H_
#define CREG_SEARCH_RANGE_SEARCH_H_

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "creg/search/checked_set.h"
#include "creg/search/frontier.h"

namespace creg {

// An eps so wide that only a budget of distances ends the search.
inline constexpr float kUnlimitedEps = 1e30f;

struct SearchLimits {
  size_t k;   // At least 1.
  float eps;  // With 0, this is the beam search of other graph indexes, of width k.
  size_t max_distances = std::numeric_limits<size_t>::max();
};

// Sees every batch of distances, may stop the search, and decides what can be a result. Derive from
// this and hide what should differ; what is left costs nothing.
struct Observer {
  void OnScored(std::span<const Vertex>, const float* /*distances*/) {}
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
  // `graph` has size() and neighbors(vertex). score(vertices, bound, out) is as Space::Score.
  // Returns up to k vertices, nearest first, valid until the next search.
  template <typename AnyGraph, typename Scorer, typename AnyObserver = Observer>
  std::span<const Scored> Run(const AnyGraph& graph, const Scorer& score,
                              std::span<const Vertex> seeds, const SearchLimits& limits,
                              AnyObserver&& observer = {}) {
    checked_.Reset(graph.size());
    frontier_.Reset(limits.k, limits.eps);
    distance_computations_ = hops_ = 0;

    for (std::span<const Vertex> reached = seeds;; ++hops_) {
      std::span<const Vertex> fresh = checked_.AddAll(reached);
      fresh = fresh.first(std::min(fresh.size(), limits.max_distances - distance_computations_));
      if (distances_.size() < fresh.size()) {
        distances_.resize(reached.size());
        near_.resize(reached.size());
      }
      score(fresh, frontier_.bound(), distances_.data());
      distance_computations_ += fresh.size();
      observer.OnScored(fresh, distances_.data());

      for (const uint32_t i : PositionsBelow(frontier_.bound(), fresh.size())) {
        Prefetch(graph.neighbors(fresh[i]));
        frontier_.Offer(fresh[i], distances_[i], observer.Admits(fresh[i]));
      }

      if (!frontier_.HasNext() || observer.Done()) break;
      if (distance_computations_ == limits.max_distances) break;
      reached = graph.neighbors(frontier_.next());
      frontier_.PopNext();
    }
    return frontier_.SortedResults();
  }

  // Of the last search.
  size_t distance_computations() const { return distance_computations_; }
  size_t hops() const { return hops_; }
  const CheckedSet& checked() const { return checked_; }

 private:
  // Few distances pass, at random: sifting them without a branch spares the mispredictions.
  std::span<const uint32_t> PositionsBelow(float bound, size_t count) {
    size_t kept = 0;
    for (uint32_t i = 0; i < count; ++i) {
      near_[kept] = i;
      kept += distances_[i] < bound;
    }
    return {near_.data(), kept};
  }

  static void Prefetch(std::span<const Vertex> edges) {
    constexpr size_t kPerLine = 64 / sizeof(Vertex);
    __builtin_prefetch(edges.data(), 0, 2);
    __builtin_prefetch(edges.data() + std::min(edges.size(), kPerLine), 0, 2);
    __builtin_prefetch(edges.data() + std::min(edges.size(), 2 * kPerLine), 0, 2);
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
