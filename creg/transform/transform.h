#ifndef CREG_TRANSFORM_TRANSFORM_H_
#define CREG_TRANSFORM_TRANSFORM_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/base/rows.h"

namespace creg {

// The Euclidean length, summed in double precision so that no tiny or huge vector loses it.
double LengthOf(const float* values, size_t count);

// Scales a vector to unit length, unless it is zero. Returns the length that it had.
float Normalize(float* values, size_t count);

// What is done to every vector before it is stored, and to every query before it is scored: its
// dimensions may be put in another order, and it may be scaled to unit length.
//
// Invariant: a transform changes no distance of the metric that it serves, beyond rounding.
class Transform {
 public:
  struct Steps {
    bool reorder = false;
    bool normalize = false;
  };

  // If it reorders, its table must be filled before it is applied.
  Transform(size_t dimension, Steps steps) : dimension_(dimension), steps_(steps) {}

  // Returns the factor by which the vector was shortened, which Invert() needs.
  float Apply(std::span<const float> given, float* transformed) const;
  void Invert(const float* transformed, float length, std::span<float> given) const;

  // From now on, position i holds what position from[i] has held so far.
  absl::Status Reorder(std::span<const uint32_t> from);

  // Whether a table that came from a file names each dimension once.
  bool IsValid() const;

  const Steps& steps() const { return steps_; }
  void ListTables(std::vector<NamedTable>& tables);

 private:
  size_t dimension_;
  Steps steps_;
  Rows<uint32_t> order_{1};  // Position i holds the given component order_[i].
};

// The positions of `sample`, which is whole vectors back to back, by falling variance. With the
// widest dimensions first, an L2 distance that is too long shows it early, and the rest of its row
// is never fetched.
std::vector<uint32_t> WidestDimensionsFirst(std::span<const float> sample, size_t dimension);

}  // namespace creg

#endif  // CREG_TRANSFORM_TRANSFORM_H_
