#include "creg/search/result_set.h"

#include <functional>

namespace creg {
namespace {

// This leaves most of even a narrow beam to other vectors.
constexpr size_t kListedCopies = 3;
// The copies of a vector are adjacent in the graph, and so enter soon after each other.
constexpr size_t kEntriesSearchedForCopies = 256;

// Beyond this, the histogram is faster.
constexpr size_t kLongestSortedList = 256;

}  // namespace

void ResultSet::Reset(size_t length, const RawRows* rows, bool ranked) {
  insert_sorted_ = ActiveSearchKernels().insert_sorted;
  if (ranked || length <= kLongestSortedList) {
    Line empty;
    empty.distances.fill(kUnbounded);
    lines_.assign((length + kFloatsPerLine - 1) / kFloatsPerLine, empty);
    sorted_ = reinterpret_cast<float*>(lines_.data());
  } else {
    histogram_.Reset(length);
    sorted_ = nullptr;
  }
  length_ = length;
  entered_count_ = copies_ = 0;
  rows_ = rows;
}

bool ResultSet::IsSurplusCopy(size_t place) const {
  if (rows_ == nullptr) return false;
  const Scored one = entered_[place];
  size_t copies = 0;
  const size_t oldest = place - std::min(place, kEntriesSearchedForCopies);
  while (place-- > oldest && copies < kListedCopies) {
    if (entered_[place].distance() != one.distance()) continue;
    if (!rows_->AreEqual(entered_[place].vertex(), one.vertex())) return false;
    ++copies;
  }
  return copies == kListedCopies;
}

bool ResultSet::HasRoomForCopy(float distance) {
  if (std::exchange(copies_distance_, distance) != distance) copies_ = 0;
  return ++copies_ <= length_;
}

size_t ResultSet::CountWithin(float distance) const {
  return std::ranges::count_if(std::span(entered_).first(entered_count_),
                               [&](Scored one) { return one.distance() <= distance; });
}

void ResultSet::MakeRoom() {
  constexpr size_t kLeastRoom = 1024;
  entered_.resize(std::max(kLeastRoom, 2 * entered_.size()));
}

void ResultSet::CollectUpTo(size_t count) {
  const float last = DistanceAt(count - 1);
  nearest_.reserve(entered_.size());
  nearest_.resize(entered_count_);
  size_t kept = 0;
  for (const Scored one : std::span(entered_).first(entered_count_)) {
    nearest_[kept] = one;
    kept += one.distance() <= last;
  }
  nearest_.resize(kept);
}

std::span<const Scored> ResultSet::NearestWithCopies(size_t count) {
  CollectUpTo(count);
  sorter_.Sort(nearest_);
  return nearest_;
}

std::span<const Scored> ResultSet::Nearest(size_t count, Order order) {
  CollectUpTo(count);
  const size_t kept = nearest_.size();
  // Ties, copies and the histogram can make them too many.
  const size_t surplus = kept - std::min(kept, count);
  if (order == Order::kNearestFirst) {
    sorter_.Sort(nearest_);
    return std::span(nearest_).first(kept - surplus);
  }
  if (surplus > 0) {
    std::partial_sort(nearest_.begin(), nearest_.begin() + static_cast<ptrdiff_t>(surplus),
                      nearest_.end(), std::greater());
  }
  return std::span(nearest_).subspan(surplus);
}

}  // namespace creg
