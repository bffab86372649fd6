#ifndef BASELINES_KNN_POOLS_H_
#define BASELINES_KNN_POOLS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/status_macros.h"
#include "creg/search/scored.h"
#include "creg/vector_store/space.h"

namespace creg::baselines {

// A pool's entry in one word. It is new until it has been chosen for a join.
class PoolEntry {
 public:
  PoolEntry(float distance, Vertex vertex) : key_(distance, 2 * vertex + 1) {}

  float distance() const { return key_.distance(); }
  Vertex vertex() const { return key_.vertex() / 2; }
  bool is_new() const { return key_.vertex() % 2 == 1; }
  void MakeOld() { key_ = Scored(distance(), 2 * vertex()); }

  bool operator<(const PoolEntry& other) const { return key_ < other.key_; }

 private:
  Scored key_;
};

// For each vertex, the nearest others found so far: sorted, distinct, at most `capacity`.
class Pools {
 public:
  static constexpr size_t kRefused = -1;

  static absl::StatusOr<Pools> Create(size_t size, size_t capacity) {
    Pools pools(size, std::clamp<size_t>(size - 1, 1, capacity));
    CREG_RETURN_IF_ERROR(pools.entries_.Reserve(size));
    pools.entries_.Resize(size);
    return pools;
  }

  // Returns the rank that `vertex` takes in the pool of `owner`. A pair must always come with the
  // same distance, which is how a repeat is recognised.
  size_t Offer(Vertex owner, Vertex vertex, float distance) {
    if (distance >= radii_[owner]) return kRefused;
    const PoolEntry entry(distance, vertex);
    const std::span<PoolEntry> slots = entries_[owner];
    uint32_t& count = counts_[owner];
    const size_t rank = CountNotAfter(slots.first(count), entry);
    if (rank > 0 && slots[rank - 1].vertex() == vertex) return kRefused;
    if (count < slots.size()) ++count;
    std::shift_right(slots.begin() + rank, slots.begin() + count, 1);
    slots[rank] = entry;
    if (count == slots.size()) radii_[owner] = slots.back().distance();
    return rank;
  }

  // Only a vertex nearer than this can enter.
  float radius(Vertex owner) const { return radii_[owner]; }

  std::span<PoolEntry> operator[](Vertex owner) { return entries_[owner].first(counts_[owner]); }
  std::span<const PoolEntry> operator[](Vertex owner) const {
    return entries_[owner].first(counts_[owner]);
  }
  std::span<const PoolEntry> Nearest(Vertex owner, size_t count) const {
    return entries_[owner].first(std::min<size_t>(count, counts_[owner]));
  }

  size_t size() const { return counts_.size(); }

 private:
  Pools(size_t size, size_t capacity)
      : entries_(capacity), counts_(size), radii_(size, kUnbounded) {}

  // A pool is seldom in the cache. Unlike a binary search's, these loads overlap.
  static size_t CountNotAfter(std::span<const PoolEntry> pool, PoolEntry entry) {
    constexpr size_t kStep = 8;
    size_t start = 0;
    for (size_t i = kStep - 1; i < pool.size(); i += kStep) start += entry < pool[i] ? 0 : kStep;
    size_t count = start;
    for (size_t i = start; i < std::min(start + kStep, pool.size()); ++i) {
      count += !(entry < pool[i]);
    }
    return count;
  }

  Rows<PoolEntry> entries_;
  std::vector<uint32_t> counts_;
  std::vector<float> radii_;
};

// Scores `vertex` against `others`, which exclude it, and offers each pair to both of its pools.
// Returns the best rank that any of them took.
inline size_t Introduce(const Space& space, Vertex vertex, std::span<const Vertex> others,
                        Pools& pools) {
  constexpr size_t kBatch = 128;
  size_t best = Pools::kRefused;
  for (size_t first = 0; first < others.size(); first += kBatch) {
    const auto batch = others.subspan(first, std::min(kBatch, others.size() - first));
    float bound = pools.radius(vertex);
    for (const Vertex other : batch) bound = std::max(bound, pools.radius(other));
    float distances[kBatch];
    space.Score(space.row(vertex), batch, bound, distances);
    for (size_t i = 0; i < batch.size(); ++i) {
      best = std::min({best, pools.Offer(vertex, batch[i], distances[i]),
                       pools.Offer(batch[i], vertex, distances[i])});
    }
  }
  return best;
}

}  // namespace creg::baselines

#endif  // BASELINES_KNN_POOLS_H_
