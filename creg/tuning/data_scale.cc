#include "creg/tuning/data_scale.h"

#include <algorithm>
#include <array>

#include "creg/base/arithmetic.h"
#include "creg/base/quantile.h"
#include "creg/base/random.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

// The hundredth neighbour of an ordinary query is nearer than this many long edges.
constexpr float kEdgesToCap = 3;
// A vector stands out if it is so many times as long as 99 in 100 are at most.
constexpr float kOutstanding = 1.1f;
constexpr size_t kSampledEdges = 128;

// It leaves out what the distance of a vector to itself has too, as that of a custom metric may.
absl::StatusOr<float> LengthOfEdge(const Space& space, std::array<Vertex, 2> ends) {
  const size_t dimension = space.dimension();
  if (space.metric() == Metric::kInnerProduct) {
    std::vector<float> both(2 * dimension);
    CREG_RETURN_IF_ERROR(space.FetchTransformed(ends, both.data()));
    return SumOver<float>(dimension, [&](size_t i) {
      return (both[i] - both[dimension + i]) * (both[i] - both[dimension + i]);
    });
  }
  QueryBuffer buffer;
  CREG_ASSIGN_OR_RETURN(const Query query, space.FetchQueryOf(ends[0], buffer));
  std::array<float, 2> distances;
  CREG_RETURN_IF_ERROR(space.FetchAndScore(query, {ends}, distances.data()));
  return std::abs(distances[1] - distances[0]);
}

}  // namespace

absl::StatusOr<std::vector<float>> LengthsOfRows(const Space& space, size_t rows) {
  std::vector<float> lengths(rows);
  std::vector<float> values(space.dimension());
  for (Vertex row = 0; row < rows; ++row) {
    CREG_RETURN_IF_ERROR(space.FetchTransformed({&row, 1}, values.data()));
    lengths[row] = static_cast<float>(LengthOf(values.data(), values.size()));
  }
  return lengths;
}

absl::StatusOr<DataScale> DataScale::Of(const SearchedGraph& searched) {
  const Graph& graph = searched.graph;
  const Space& space = searched.vectors.space;
  std::vector<float> edges(kSampledEdges);
  Random random(0);
  for (float& edge : edges) {
    const Vertex vertex = graph.NthVertex(random.Below(graph.vertex_count()));
    const Vertex neighbor = graph.neighbors(vertex)[random.Below(graph.degree())];
    CREG_ASSIGN_OR_RETURN(edge, LengthOfEdge(space, {vertex, neighbor}));
  }
  DataScale scale = {.long_edge = Percentile(edges, 90)};
  if (space.metric() != Metric::kInnerProduct) return scale;

  CREG_ASSIGN_OR_RETURN(std::vector<float> lengths, LengthsOfRows(space, graph.size()));
  for (size_t rank = 0; rank < graph.vertex_count(); ++rank) {
    lengths[rank] = lengths[graph.NthVertex(rank)];
  }
  lengths.resize(graph.vertex_count());
  scale.longest_vector = Percentile(lengths, 100);
  scale.outstanding_length = kOutstanding * Percentile(lengths, 99);
  return scale;
}

RangeScale DataScale::ForNamedEps(Metric metric, const Query& query) const {
  if (metric != Metric::kInnerProduct) return {.least_cap = kEdgesToCap * long_edge};
  if (longest_vector == 0) return {};
  // If query and vectors are equally long, a product changes by half of the squared distance.
  return {.least_cap = kEdgesToCap * long_edge / (2 * longest_vector) * query.length};
}

RangeScale DataScale::ForCalibratedEps(Metric metric, const Query& query) const {
  RangeScale scale = ForNamedEps(metric, query);
  if (metric == Metric::kInnerProduct) scale.zero = -query.length * longest_vector;
  return scale;
}

}  // namespace creg
