#include "creg/search/sorting.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace creg {
namespace {

// So many entries may be out of order for an insertion sort.
constexpr size_t kMostUnsorted = 32;
// Distances crowd towards the largest, so most buckets stay empty.
constexpr size_t kBucketsPerEntry = 2;

void InsertionSort(std::span<Scored> entries) {
  for (size_t i = 1; i < entries.size(); ++i) {
    const Scored entry = entries[i];
    size_t hole = i;
    for (; hole > 0 && entry < entries[hole - 1]; --hole) entries[hole] = entries[hole - 1];
    entries[hole] = entry;
  }
}

}  // namespace

void ResultSorter::Sort(std::vector<Scored>& entries) {
  if (entries.size() <= kMostUnsorted || Deal(entries)) {
    InsertionSort(entries);
  } else {
    std::sort(entries.begin(), entries.end());
  }
}

// Returns false if the distances are too uneven for buckets.
bool ResultSorter::Deal(std::vector<Scored>& entries) {
  int64_t least = entries.front().key();
  int64_t most = least;
  for (const Scored entry : entries) {
    least = std::min(least, entry.key());
    most = std::max(most, entry.key());
  }
  const float low = Scored::FromKey(least).distance();
  const size_t buckets = kBucketsPerEntry * entries.size();
  const float scale = static_cast<float>(buckets) / (Scored::FromKey(most).distance() - low);
  if (!std::isnormal(scale)) return false;
  const auto bucket_of = [&](Scored entry) {
    return std::min<size_t>(buckets, static_cast<int64_t>((entry.distance() - low) * scale));
  };
  starts_.assign(buckets + 1, 0);
  for (const Scored entry : entries) ++starts_[bucket_of(entry)];
  uint32_t start = 0;
  uint32_t fullest = 0;
  for (uint32_t& bucket : starts_) {
    fullest = std::max(fullest, bucket);
    start += std::exchange(bucket, start);
  }
  if (fullest > kMostUnsorted) return false;
  dealt_.resize(entries.size());
  for (const Scored entry : entries) dealt_[starts_[bucket_of(entry)]++] = entry;
  std::ranges::copy(dealt_, entries.begin());
  return true;
}

}  // namespace creg
