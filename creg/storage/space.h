#ifndef CREG_STORAGE_SPACE_H_
#define CREG_STORAGE_SPACE_H_

#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "creg/kernels/float_kernels.h"
#include "creg/options.h"
#include "creg/storage/rows.h"

namespace creg {

inline constexpr float kUnbounded = std::numeric_limits<float>::infinity();

// Holds a query in the form of a stored row. Reused, it allocates once.
class QueryBuffer {
 public:
  float* Resize(size_t floats) {
    lines_.resize(floats / kFloatsPerLine);
    return reinterpret_cast<float*>(lines_.data());
  }

 private:
  struct alignas(kCacheLineBytes) Line {
    float values[kFloatsPerLine];
  };
  std::vector<Line> lines_;
};

// Vectors and the distance between them. Rows are aligned, padded with zeros and, under the cosine
// metric, of unit length.
class Space {
 public:
  static size_t StrideFor(size_t dimension) {
    return (dimension + kFloatsPerLine - 1) / kFloatsPerLine * kFloatsPerLine;
  }

  Space(size_t dimension, Metric metric, DistanceFunction custom = nullptr)
      : dimension_(dimension),
        metric_(metric),
        custom_(std::move(custom)),
        rows_(StrideFor(dimension)) {}

  // Refuses the wrong length, NaN, infinity and components above kMaxComponent.
  absl::Status Check(std::span<const float> vector) const;

  absl::Status Reserve(size_t size) { return rows_.Reserve(size); }

  // Both take a vector that has passed Check(). Append() needs room from Reserve().
  void Append(std::span<const float> vector) { ToRow(vector, rows_.Append().data()); }
  const float* PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const;

  // Stores component order[i] at position i, in all rows and in those to come. Call it once.
  void ReorderDimensions(std::vector<uint32_t> order);

  // The distances from `query`, a row or a prepared query, to `vertices`. One that exceeds `bound`
  // may come out too low, but still exceeds it. Batches are much faster than single distances.
  void Score(const float* query, std::span<const Vertex> vertices, float bound, float* out) const;

  float Distance(const float* query, Vertex vertex) const {
    float distance;
    Score(query, {&vertex, 1}, kUnbounded, &distance);
    return distance;
  }
  float Between(Vertex a, Vertex b) const { return Distance(row(a), b); }

  // What RangeSearch scores with.
  auto ScorerFor(const float* query) const {
    return [this, query](std::span<const Vertex> vertices, float bound, float* out) {
      Score(query, vertices, bound, out);
    };
  }

  const float* row(Vertex vertex) const { return rows_[vertex].data(); }
  size_t size() const { return rows_.size(); }
  size_t dimension() const { return dimension_; }
  Metric metric() const { return metric_; }
  Rows<float>& rows() { return rows_; }
  const Rows<float>& rows() const { return rows_; }

 private:
  void ToRow(std::span<const float> vector, float* row) const;
  void ScoreCosine(const float* query, std::span<const Vertex> vertices, float* out) const;
  void ScoreCustom(const float* query, std::span<const Vertex> vertices, float* out) const;

  size_t dimension_;
  Metric metric_;
  DistanceFunction custom_;
  Rows<float> rows_;
  std::vector<uint32_t> order_;  // Empty: as given.
};

}  // namespace creg

#endif  // CREG_STORAGE_SPACE_H_
