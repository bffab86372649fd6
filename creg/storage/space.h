#ifndef CREG_STORAGE_SPACE_H_
#define CREG_STORAGE_SPACE_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/options.h"
#include "creg/storage/code_rows.h"
#include "creg/storage/query.h"
#include "creg/storage/vector_rows.h"

namespace creg {

// Vectors and the distance between them. Under the cosine metric they are kept at unit length.
class Space {
 public:
  // How the vectors are stored just now.
  struct Layout {
    Encoding encoding = Encoding::kFloat;
    float residual = 0;  // See VectorRows.
    bool reordered = false;
    uint32_t code_bits = 0;
  };

  // Starts as plain floats in their given order, and stays so until Admit() or Adapt().
  Space(size_t dimension, Metric metric, DistanceFunction custom = nullptr);

  // Refuses the wrong length, NaN, infinity and components above kMaxComponent.
  absl::Status Check(std::span<const float> vector) const;

  // Changes to an encoding that holds `vectors` too, which have passed Check(). With codes, that is
  // bytes for as long as every value is one.
  absl::Status Admit(std::span<const float> vectors, Codes codes);

  // Fits the layout to the vectors that are there now. Distances change by their rounding alone.
  absl::Status Adapt(Codes codes);

  absl::Status Reserve(size_t size);
  // Takes a vector that has passed Check(), and needs room from Reserve().
  void Append(std::span<const float> vector) { AppendPrepared(Arrange(vector, scratch_)); }
  // The same for one that row() gave.
  void AppendPrepared(const float* values);
  // As those of Rows.
  void Permute(size_t first, std::span<const Vertex> order);
  void Remove(Vertex vertex);

  Query PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const;
  Query QueryOf(Vertex vertex, QueryBuffer& buffer) const;

  // Exact distances. Batches are much faster than single ones.
  void Score(const Query& query, const Batch& batch, float* out) const;
  void Score(const Query& query, std::span<const Vertex> vertices, float bound, float* out) const {
    Score(query, {vertices, bound}, out);
  }
  float Distance(const Query& query, Vertex vertex) const;
  float Between(Vertex a, Vertex b) const;

  // What RangeSearch scores with.
  auto ScorerFor(const Query& query) const {
    return [this, query](const Batch& batch, float* out) { Score(query, batch, out); };
  }

  // Only while the encoding is Encoding::kFloat.
  const float* row(Vertex vertex) const {
    return reinterpret_cast<const float*>(vectors_.bytes()[vertex].data());
  }

  size_t size() const { return vectors_.bytes().size(); }
  size_t dimension() const { return dimension_; }
  Metric metric() const { return metric_; }
  const VectorRows& vectors() const { return vectors_; }
  const CodeRows& codes() const { return codes_; }

  // For files: the layout, and the tables that `size` vectors then take, as visit(table, rows).
  Layout layout() const;
  void StartWith(const Layout& layout);
  void ForEachTable(size_t size, const auto& visit) {
    visit(order_, reordered_ ? dimension_ : 0);
    visit(vectors_.bytes(), size);
    codes_.ForEachTable(size, visit);
  }
  // Whether the order of dimensions is a permutation, as it must be before any query.
  bool HasValidOrder() const;

 private:
  const float* Arrange(std::span<const float> vector, QueryBuffer& buffer) const;
  Query Complete(const float* values, QueryBuffer& buffer) const;
  void ScoreCosine(const Query& query, const Batch& batch, float* out) const;
  void ScoreCustom(const Query& query, const Batch& batch, float* out) const;

  // In space_adaptation.cc.
  Encoding FloatEncoding() const;
  std::vector<float> Sample() const;
  absl::Status PutTellingDimensionsFirst();
  absl::Status TrainCodes();
  absl::StatusOr<bool> NibblesSuffice(std::span<const float> sample) const;

  size_t dimension_;
  Metric metric_;
  DistanceFunction custom_;
  VectorRows vectors_;
  CodeRows codes_;
  bool reordered_ = false;
  Rows<uint32_t> order_{1};  // Position i holds the given component order_[i].
  QueryBuffer scratch_;
};

}  // namespace creg

#endif  // CREG_STORAGE_SPACE_H_
