#ifndef CREG_TUNING_QUERY_SAMPLE_H_
#define CREG_TUNING_QUERY_SAMPLE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/vector_store/space.h"
#include "creg/vectors.h"

namespace creg {

// The queries that a caller has given for tuning, checked and as floats.
class QuerySample {
 public:
  // An error names the row.
  static absl::StatusOr<QuerySample> Of(const Vectors& queries, const Space& space);

  size_t size() const { return values_.size() / dimension_; }
  std::span<const float> operator[](size_t row) const {
    return std::span(values_).subspan(row * dimension_, dimension_);
  }

  // A graph answers the queries that it was fitted to better than new ones, so a calibration on
  // them would flatter it. One query in eight is never fitted to. Its values alone decide which, so
  // it is the same in every call.
  bool IsHeldBack(size_t row) const;

  // Whether one of the queries is among `kept`, which lie back to back.
  bool SharesAQueryWith(std::span<const float> kept) const;

  // The queries to keep for calibrations, back to back: as many of these as fit, in a random order,
  // and then of `older`. With `only_held_back`, none of these that is fitted to is among them.
  std::vector<float> ToKeep(bool only_held_back, std::span<const float> older = {}) const;

 private:
  explicit QuerySample(size_t dimension) : dimension_(dimension) {}

  size_t dimension_;
  std::vector<float> values_;
};

// The most queries that an index keeps: 4,096, or fewer if they would take over 8 MB.
size_t MostKeptQueries(size_t dimension);

}  // namespace creg

#endif  // CREG_TUNING_QUERY_SAMPLE_H_
