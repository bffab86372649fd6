#ifndef CREG_SEARCH_DISTANCE_HISTOGRAM_H_
#define CREG_SEARCH_DISTANCE_HISTOGRAM_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/kernels/row_kernels.h"

namespace creg {

// Follows the k-th smallest of a stream of distances to within a few ranks, in constant time for
// each. A sorted list would move half of its entries each time.
//
// Invariant: limit() is infinite until there are k distances. From then on it is one of them, at
// least k are no larger, and it only falls.
class DistanceHistogram {
 public:
  void Reset(size_t k);

  // They are below limit().
  void Add(std::span<const float> distances);

  float limit() const { return limit_; }

 private:
  struct Bucket {
    uint32_t count;
    float largest;
  };

  void Count(std::span<const float> distances);
  void Rescale();
  size_t MostInBucket() const { return 8 + k_ / 64; }

  size_t k_ = 0;
  std::vector<float> distances_;
  std::vector<Bucket> buckets_;
  size_t top_ = 0;          // The bucket of the limit.
  size_t counted_ = 0;      // In the buckets up to that one.
  size_t most_in_top_ = 0;  // With more, the buckets are laid out anew.
  float low_ = 0;
  float buckets_per_unit_ = 0;
  float limit_ = kUnbounded;
};

}  // namespace creg

#endif  // CREG_SEARCH_DISTANCE_HISTOGRAM_H_
