#ifndef CREG_SEARCH_RESULT_SET_H_
#define CREG_SEARCH_RESULT_SET_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "creg/kernels/search_kernels.h"
#include "creg/search/distance_histogram.h"
#include "creg/search/scored.h"
#include "creg/search/sorting.h"

namespace creg {

// Algorithm 1's R: the nearest vertices so far. While a search runs it needs only their distances,
// so only those are kept sorted. The vertices that entered are noted in their order, and sorted out
// at the end.
//
// Many copies of one vector would fill the list, and end the search where they lie. So, given the
// rows to tell copies by, it lists only a few of each. As many others as could be results are
// returned all the same.
class ResultSet {
 public:
  static constexpr size_t kMostAtOnce = 64;

  // Unless it is `ranked`, a long list gives way to a histogram. Only its limit is known then, and
  // that may be a few ranks too high. The results are exact all the same.
  void Reset(size_t length, const RawRows* rows, bool ranked);

  // Takes those of a batch that `positions` names, which are at most kMostAtOnce, if they are
  // admitted and near enough. Returns whether there was one.
  bool Offer(const Vertex* vertices, const float* distances, std::span<const uint32_t> positions,
             const auto& admits) {
    if (entered_count_ + kMostAtOnce > entered_.size()) [[unlikely]]
      MakeRoom();
    const float limit = this->limit();
    std::array<float, kMostAtOnce> listed;
    size_t count = 0;
    size_t entered = entered_count_;
    for (const uint32_t i : positions) {
      const float distance = distances[i];
      const bool enters = (distance < limit) & admits(vertices[i]);
      entered_[entered] = {distance, vertices[i]};
      listed[count] = distance;
      if (WasSeenLately(distance) && enters && IsSurplusCopy(entered)) [[unlikely]] {
        entered += HasRoomForCopy(distance);
        continue;
      }
      entered += enters;
      count += enters;
    }
    entered_count_ = entered;
    if (count == 0) return false;
    if (sorted_ != nullptr) {
      // A huge list that stays nearly empty must not be walked to its end.
      insert_sorted_({listed.data(), count}, sorted_, std::min(length_, entered + kMostUnfilled));
    } else {
      histogram_.Add({listed.data(), count});
    }
    return true;
  }

  // This is infinite until so many have been listed.
  float DistanceAt(size_t rank) const {
    return sorted_ != nullptr ? sorted_[rank] : histogram_.limit();
  }
  // Only a vertex nearer than this can enter.
  float limit() const { return DistanceAt(length_ - 1); }
  // How many listed distances are below this one.
  size_t RankOf(float distance) const {
    return std::lower_bound(sorted_, sorted_ + length_, distance) - sorted_;
  }

  // How many have entered at this distance or a smaller one, the unlisted copies included.
  size_t CountWithin(float distance) const;

  // The nearest `count`, which is at most the length. Both results last until the next call.
  enum class Order { kNearestFirst, kAny };
  std::span<const Scored> Nearest(size_t count, Order order);
  // The nearest `count` that are listed, and all ties and copies among them, nearest first.
  std::span<const Scored> NearestWithCopies(size_t count);

 private:
  static constexpr int kHashBits = 8;
  static constexpr size_t kMostUnfilled = 256;

  // Copies have equal distances, and this spares nearly all other vertices the closer look. What an
  // earlier search has left in the table can only cause one look more.
  bool WasSeenLately(float distance) {
    const uint32_t bits = std::bit_cast<uint32_t>(distance);
    return std::exchange(seen_lately_[bits * 0x9e3779b1u >> (32 - kHashBits)], bits) == bits;
  }
  bool IsSurplusCopy(size_t place) const;
  bool HasRoomForCopy(float distance);
  void MakeRoom();
  void CollectUpTo(size_t count);

  struct alignas(kCacheLineBytes) Line {
    std::array<float, kFloatsPerLine> distances;
  };

  std::vector<Line> lines_;
  float* sorted_ = nullptr;  // If this is null, the histogram stands in.
  DistanceHistogram histogram_;
  size_t length_ = 0;
  std::vector<Scored> entered_;
  size_t entered_count_ = 0;
  const RawRows* rows_ = nullptr;
  float copies_distance_ = 0;  // So many unlisted copies in a row have had this distance.
  size_t copies_ = 0;
  std::array<uint32_t, 1 << kHashBits> seen_lately_ = {};
  std::vector<Scored> nearest_;
  ResultSorter sorter_;
  decltype(SearchKernels::insert_sorted) insert_sorted_ = nullptr;
};

}  // namespace creg

#endif  // CREG_SEARCH_RESULT_SET_H_
