#ifndef CREG_SEARCH_FRONTIER_H_
#define CREG_SEARCH_FRONTIER_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "creg/kernels/search_kernels.h"
#include "creg/search/heap.h"
#include "creg/search/scored.h"
#include "creg/search/stopping_rule.h"

namespace creg {

// Algorithm 1's S and R: the vertices that are still to be expanded, and the best k so far. One
// sorted list serves as both, with a mark on what has been expanded. The few vertices that do not
// fit the list, or may not be results, wait in a heap.
//
// Three distances follow from the list. Each is infinite until the list is long enough, and then
// only falls:
//   radius_  the paper's r, the distance of the k-th entry;
//   range_   the paper's r(1 + eps), or the distance of the entry at the rule's width if that is
//            larger. No vertex beyond it is expanded;
//   bound_   the larger of range_ and the distance of the last result that is to be kept. A vertex
//            beyond it can be neither expanded nor returned.
//
// Many copies of one vector would fill the list, and end the search where they lie. So, given the
// rows to tell copies by, it lists only a few of each. The nearest of the others are set aside:
// they are expanded and returned, but have no say in the radius.
//
// Invariant: every entry before cursor_ has been expanded, and every offered vertex within range_
// that has not is in the list or in the heap, except for ties beyond kMaxTies and surplus copies.
class Frontier {
 public:
  // The `spare` nearest beyond k are kept too, but do not widen the search.
  void Reset(const StoppingRule& rule, size_t spare, const RawRows* rows) {
    rows_ = rows;
    copies_.clear();
    insert_sorted_ = ActiveSearchKernels().insert_sorted;
    rule_ = rule;
    kept_ = rule.k + spare;
    width_ = std::max(rule.k, rule.width);
    capacity_ = std::max(kept_, width_) + kListedBeyondResults;
    if (storage_.size() < kSortedKeysGuard + capacity_ + 2) {
      storage_.resize(kSortedKeysGuard + capacity_ + 2, std::numeric_limits<int64_t>::min());
    }
    keys_ = storage_.data() + kSortedKeysGuard;
    size_ = cursor_ = ties_ = 0;
    overflow_.clear();
    descending_ = true;
    radius_ = range_ = bound_ = std::numeric_limits<float>::infinity();
  }

  // Call it before the first Offer().
  void set_typical_distance(float distance) { rule_.scale.typical = distance; }
  const StoppingRule& rule() const { return rule_; }

  // Only a vertex nearer than this is worth offering.
  float bound() const { return bound_; }

  // A vertex that is not `admitted` is travelled through, but never returned.
  void Offer(Vertex vertex, float distance, bool admitted) {
    if (distance == radius_ && ++ties_ > kMaxTies) return;
    const int64_t key = Scored(distance, 2 * vertex).key();
    if (!admitted) return Defer(key);
    const size_t place = insert_sorted_(key, keys_, size_);
    if (rows_ != nullptr && HasEqualBeside(place) && IsSurplusCopy(place)) [[unlikely]] {
      return SetAside(place);
    }
    cursor_ = std::min(cursor_, place);
    if (size_ < capacity_) {
      ++size_;
    } else if ((keys_[size_] & kExpanded) == 0) {
      Defer(keys_[size_]);
    }
    if (size_ >= width_) Shrink();
  }

  // Whether a vertex within the range is still to be expanded. next() is the nearest of them.
  bool HasNext() const {
    return (cursor_ < size_ && DistanceOf(keys_[cursor_]) <= range_) ||
           (!overflow_.empty() && overflow_.top().distance() <= range_);
  }
  Vertex next() const { return VertexOf(NextIsListed() ? keys_[cursor_] : overflow_.top().key()); }
  void PopNext() {
    descending_ = cursor_ == 0;
    if (!NextIsListed()) return overflow_.Pop();
    keys_[cursor_] |= kExpanded;
    while (cursor_ < size_ && (keys_[cursor_] & kExpanded) != 0) ++cursor_;
  }

  // These show the list to an observer. next_rank() is that of its first entry still to be
  // expanded.
  size_t size() const { return size_; }
  size_t next_rank() const { return cursor_; }
  float DistanceAt(size_t rank) const { return DistanceOf(keys_[rank]); }

  // Whether the vertex popped last was the nearest so far.
  bool descending() const { return descending_; }

  // Gives the best k, nearest first, and if spares were asked for, all others within the bound.
  std::span<const Scored> Results() {
    results_.clear();
    for (size_t i = 0; i < size_; ++i) {
      if (i >= rule_.k && (kept_ == rule_.k || DistanceOf(keys_[i]) > bound_)) break;
      results_.emplace_back(DistanceOf(keys_[i]), VertexOf(keys_[i]));
    }
    if (copies_.empty()) return results_;
    for (const Scored copy : copies_.entries()) {
      if (copy.distance() <= bound_) results_.emplace_back(copy.distance(), VertexOf(copy.key()));
    }
    std::sort(results_.begin(), results_.end());
    if (kept_ == rule_.k && results_.size() > kept_) results_.resize(kept_);
    return results_;
  }

 private:
  // Vertices at exactly the radius are followed, but not without end: among many copies of one
  // vector, every search would visit them all. This allows the neighbours of several vertices.
  static constexpr size_t kMaxTies = 256;
  // This only trades the list's cost against the heap's; no result depends on it.
  static constexpr size_t kListedBeyondResults = 64;
  // The first leaves most of even a narrow beam to other vectors. The second keeps enough copies to
  // find the way out of their crowd.
  static constexpr size_t kListedCopies = 3;
  static constexpr size_t kLeastCopiesAside = 32;
  static constexpr int64_t kExpanded = 1;  // A key holds twice its vertex, and this mark.

  static float DistanceOf(int64_t key) { return Scored::FromKey(key).distance(); }
  static Vertex VertexOf(int64_t key) { return Scored::FromKey(key).vertex() / 2; }

  bool NextIsListed() const {
    return cursor_ < size_ && (overflow_.empty() || keys_[cursor_] < overflow_.top().key());
  }

  // In these three, the entry at `place` has just been inserted, and size_ does not count it yet.
  // The test has no branch. It may read the key past the end, which the next one does not rely on.
  bool HasEqualBeside(size_t place) const {
    const int64_t* const key = keys_ + place;
    return ((key[0] ^ key[-1]) >> 32 == 0) | ((key[0] ^ key[1]) >> 32 == 0);
  }

  [[gnu::noinline]] bool IsSurplusCopy(size_t place) const {
    size_t copies = 0;
    const size_t last = std::min(size_, place + kListedCopies);
    for (size_t i = place - std::min(place, kListedCopies); i <= last; ++i) {
      if (i == place || DistanceOf(keys_[i]) != DistanceOf(keys_[place])) continue;
      if (!rows_->AreEqual(VertexOf(keys_[i]), VertexOf(keys_[place]))) return false;
      ++copies;
    }
    return copies >= kListedCopies;
  }

  [[gnu::noinline]] void SetAside(size_t place) {
    const Scored copy = Scored::FromKey(keys_[place]);
    std::copy(keys_ + place + 1, keys_ + size_ + 1, keys_ + place);
    if (copies_.size() < std::max(kept_, kLeastCopiesAside)) {
      copies_.Push(copy);
    } else if (copy.distance() < copies_.top().distance()) {
      copies_.ReplaceTop(copy);
    } else {
      return;
    }
    Defer(copy.key());
  }

  void Defer(int64_t key) {
    if (DistanceOf(key) <= range_) overflow_.Push(Scored::FromKey(key));
  }

  void Shrink() {
    const float radius = DistanceOf(keys_[rule_.k - 1]);
    ties_ *= radius == radius_;
    radius_ = radius;
    range_ = rule_.RangeAround(radius);
    if (width_ > rule_.k) range_ = std::max(range_, DistanceOf(keys_[width_ - 1]));
    if (size_ >= kept_) bound_ = std::max(DistanceOf(keys_[kept_ - 1]), range_);
    // An entry beyond the bound is dropped, because every later insertion would have to move it.
    size_ -= DistanceOf(keys_[size_ - 1]) > bound_;
  }

  decltype(SearchKernels::insert_sorted) insert_sorted_ = nullptr;
  std::vector<int64_t> storage_;
  int64_t* keys_ = nullptr;
  size_t size_ = 0;
  size_t cursor_ = 0;
  Heap<std::less<>> overflow_;
  const RawRows* rows_ = nullptr;
  Heap<std::greater<>> copies_;
  std::vector<Scored> results_;
  StoppingRule rule_ = {1, 0};
  size_t kept_ = 1;
  size_t width_ = 1;
  size_t capacity_ = 1;
  float radius_ = 0;
  float range_ = 0;
  float bound_ = 0;
  size_t ties_ = 0;
  bool descending_ = true;
};

}  // namespace creg

#endif  // CREG_SEARCH_FRONTIER_H_
