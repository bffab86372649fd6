#ifndef CREG_VECTOR_STORE_SPACE_H_
#define CREG_VECTOR_STORE_SPACE_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/options.h"
#include "creg/transform/transform.h"
#include "creg/vector_store/query.h"
#include "creg/vector_store/vector_store.h"

namespace creg {

// How a Space stores its vectors. layout.h chooses it.
struct Layout {
  Encoding encoding = Encoding::kFloat;
  bool reordered = false;
  // Under cosine: whether the length of each vector is kept. Float32 vectors are stored at unit
  // length, and need it only to be read back. All others are stored as given, and always need it.
  bool keeps_lengths = false;
  // Under the inner product: whether stored vectors are compared with each other as Lift says.
  bool lifted = false;
  float sphere_radius = 0;
};

// A metric space: the exact distances between queries and stored vectors.
//
// Invariant: every stored row and every Query has passed through the same Transform. The layout
// changes only in Rewrite() and SetLift(), which no reader may be beside.
class Space {
 public:
  // Stores plain floats in their given order, or bits under the Hamming distance.
  Space(size_t dimension, Metric metric);
  Space(size_t dimension, Metric metric, DistanceFunction custom, const Layout& layout);

  // Refuses the wrong length, NaN, infinity, components above kMaxComponent, and under the Hamming
  // distance all but 0 and 1.
  absl::Status Check(std::span<const float> vector) const;

  // A vector that is written has passed Check(), the encoding holds it, and its row is reserved.
  // Different threads may Write() different rows. It returns the vector as it was transformed.
  absl::Status Reserve(size_t size);
  absl::Status Allocate(size_t size);  // Reserves, and counts the rows as there.
  const float* Write(Vertex vertex, std::span<const float> vector, QueryBuffer& buffer);
  void Append(std::span<const float> vector);
  void AppendTransformed(const float* values);

  // Changes the encoding, and moves position from[i] of every vector to i if `from` is given.
  absl::Status Rewrite(Encoding encoding, std::span<const uint32_t> from, ThreadTeam& team);

  // Lifts all vectors onto a sphere of this radius from now on, or none if there is no radius.
  absl::Status SetLift(std::optional<float> sphere_radius);

  Query PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const;

  // These need the vectors in memory. Batches are much faster than single distances.
  // QueryOf() and Between() give the distances that the graph is built on, so they may be lifted.
  Query QueryOf(Vertex vertex, QueryBuffer& buffer) const;
  void Score(const Query& query, const Batch& batch, float* out) const {
    ScoreRows(query, store_.table(), batch, batch.rows, out);
  }
  void Score(const Query& query, std::span<const Vertex> vertices, float bound, float* out) const {
    Score(query, {vertices, bound}, out);
  }
  float Distance(const Query& query, Vertex vertex) const;
  float Between(Vertex a, Vertex b) const;
  auto ScorerFor(const Query& query) const {
    return [this, query](const Batch& batch, float* out) { Score(query, batch, out); };
  }

  // Turns the negated products of a lifted query with these vertices into its distances to them.
  void LiftProducts(const Query& query, std::span<const Vertex> vertices, float* values) const;

  // That holds for the zero vector, under cosine and the inner product.
  bool IsEquallyFarFromAll(const Query& query) const;

  // These work with the vectors on disk too, and so can fail. Their queries are never lifted.
  absl::StatusOr<Query> FetchQueryOf(Vertex vertex, QueryBuffer& buffer) const;
  absl::Status FetchAndScore(const Query& query, const Batch& batch, float* out) const;
  // Gives the transformed vectors back to back, under cosine at unit length.
  absl::Status FetchTransformed(std::span<const Vertex> vertices, float* out) const;
  // Gives the vector as it was added, up to the rounding of its encoding.
  absl::Status FetchAsGiven(Vertex vertex, std::span<float> out) const;

  // Only for a space of plain floats, as the first constructor makes it.
  const float* row(Vertex vertex) const {
    return reinterpret_cast<const float*>(store_.rows()[vertex].data());
  }

  // Checks tables that came from a file. The vectors are skipped unless `with_vectors` is set.
  absl::Status CheckTables(bool with_vectors) const;
  void ListTables(std::vector<NamedTable>& tables);

  size_t size() const { return store_.rows().size(); }  // Only the writer may ask.
  size_t dimension() const { return store_.format().dimension(); }
  Metric metric() const { return metric_; }
  Layout layout() const {
    return {store_.encoding(), transform_.steps().reorder, keeps_lengths_, lifted_, sphere_radius_};
  }
  const VectorStore& store() const { return store_; }
  VectorStore& store() { return store_; }

 private:
  bool DividesByLengths() const {
    return metric_ == Metric::kCosine && !transform_.steps().normalize;
  }
  Query Complete(float* values, QueryBuffer& buffer) const;
  absl::Status FetchStored(std::span<const Vertex> vertices, float* out) const;

  // batch.rows are positions in `table`, and `vertices` says whose rows those are.
  void ScoreRows(const Query& query, const Table& table, const Batch& batch,
                 std::span<const Vertex> vertices, float* out) const;
  void ScoreUnitCosine(const Query& query, const Table& table, const Batch& batch,
                       float* out) const;
  void ScoreScaledCosine(const Query& query, const Table& table, const Batch& batch,
                         std::span<const Vertex> vertices, float* out) const;
  void ScoreLifted(const Query& query, const Batch& batch, float* out) const;
  void ScoreCustom(const Query& query, const Batch& batch, float* out) const;

  Metric metric_;
  DistanceFunction custom_;
  Transform transform_;
  VectorStore store_;
  bool keeps_lengths_;
  Rows<float> lengths_{1, PageSize::kSmall};
  bool lifted_;
  float sphere_radius_;
  Rows<Lift> lifts_{1, PageSize::kSmall};
  QueryBuffer appended_;
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_SPACE_H_
