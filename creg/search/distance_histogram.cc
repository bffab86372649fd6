#include "creg/search/distance_histogram.h"

#include <array>
#include <limits>

namespace creg {
namespace {

// Between these, there is a bucket for each of the k, and the top one then holds a few.
constexpr size_t kLeastBuckets = 16;
constexpr size_t kMostBuckets = 1 << 20;

// The buckets reach so many times as far below the limit as the median does. A few outliers, such
// as copies of the query, then share the first one, and do not make all others coarse.
constexpr double kReachOverMedian = 3;

float RoughMedianOf(std::span<const float> values) {
  std::array<float, 31> sample;
  for (size_t i = 0; i < sample.size(); ++i) sample[i] = values[i * values.size() / sample.size()];
  std::nth_element(sample.begin(), sample.begin() + sample.size() / 2, sample.end());
  return sample[sample.size() / 2];
}

}  // namespace

void DistanceHistogram::Reset(size_t k) {
  k_ = k;
  distances_.clear();
  limit_ = kUnbounded;
}

void DistanceHistogram::Add(std::span<const float> distances) {
  const bool counting = distances_.size() >= k_;
  distances_.insert(distances_.end(), distances.begin(), distances.end());
  if (distances_.size() < k_) return;
  counting ? Count(distances) : Rescale();
  while (buckets_[top_].count > most_in_top_) Rescale();
}

void DistanceHistogram::Count(std::span<const float> distances) {
  const auto last = static_cast<float>(top_);
  for (const float distance : distances) {
    // In this order, a place that is not a number becomes 0.
    const float place = std::min(last, std::max(0.0f, (distance - low_) * buckets_per_unit_));
    Bucket& bucket = buckets_[static_cast<int32_t>(place)];
    bucket = {bucket.count + 1, std::max(bucket.largest, distance)};
  }
  counted_ += distances.size();
  while (counted_ - buckets_[top_].count >= k_) {
    counted_ -= buckets_[top_--].count;
    most_in_top_ = MostInBucket();
  }
  limit_ = buckets_[top_].largest;
}

void DistanceHistogram::Rescale() {
  size_t kept = 0;
  for (const float distance : distances_) {
    distances_[kept] = distance;
    kept += distance <= limit_;
  }
  distances_.resize(kept);
  const float high = std::ranges::max(distances_);
  double span = kReachOverMedian * (double{high} - RoughMedianOf(distances_));
  if (span == 0) span = double{high} - std::ranges::min(distances_);
  buckets_.assign(std::clamp(k_, kLeastBuckets, kMostBuckets), {0, -kUnbounded});
  low_ = static_cast<float>(std::max<double>(high - span, std::numeric_limits<float>::lowest()));
  buckets_per_unit_ = static_cast<float>(buckets_.size()) / (high - low_);
  top_ = buckets_.size() - 1;
  counted_ = 0;
  Count(distances_);
  // If no distance has dropped out, finer buckets would not help: the top one is full of ties.
  if (counted_ == kept) most_in_top_ = std::max<size_t>(MostInBucket(), 2 * buckets_[top_].count);
}

}  // namespace creg
