#ifndef BASELINES_GRAPH_GRAPH_ALGORITHM_H_
#define BASELINES_GRAPH_GRAPH_ALGORITHM_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "baselines/algorithm.h"
#include "baselines/graph/adjacency.h"
#include "creg/search/range_search.h"
#include "creg/vector_store/space.h"

namespace creg::baselines {

// A graph index on crEG's storage, kernels and traversal, searched by a beam, whose width is the
// effort, or within a range, which is the second effort. A subclass supplies the graph in Build(),
// and may choose other seeds.
class GraphAlgorithm : public Algorithm {
 public:
  explicit GraphAlgorithm(const Problem& problem)
      : problem_(problem), space_(problem.base.dimension(), problem.metric) {}

  absl::Status Save(const std::string& path) const override;
  absl::Status Load(const std::string& path) override;
  void SetEffort(double effort) override { width_ = static_cast<size_t>(effort); }
  void SetSecondEffort(double eps) override { eps_ = static_cast<float>(eps); }
  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override;
  void Explore(const Exploration& exploration, std::span<int64_t> ids, SearchStats* stats) override;
  std::vector<uint32_t> Neighbors(uint32_t row) const override;

 protected:
  struct Beam {
    Query query;
    size_t k;
    size_t width;  // At least k.
  };

  // Where a search starts; any work done to decide is added to `work`. Unless overridden: the
  // entries, padded at random to the width.
  virtual std::span<const Vertex> Seeds(const Beam& beam, SearchStats& work);

  // The entries, padded at random to `count`. Every query gets the same draw, so that passes
  // repeat and the seeds stay in the cache.
  std::span<const Vertex> PaddedEntries(size_t count);

  void Adopt(Space space, Adjacency graph, std::vector<Vertex> entries = {});

  // Reads a saved index as it was built, to go on from it.
  absl::Status Resume(const std::string& path);
  void ReplaceEdges(Adjacency graph) { graph_ = std::move(graph); }

  const Problem& problem() const { return problem_; }
  const Space& space() const { return space_; }

 private:
  Problem problem_;
  Space space_;
  Adjacency graph_;
  std::vector<Vertex> entries_;

  size_t width_ = 1;
  float eps_ = 0;
  std::vector<Vertex> padded_entries_;
  QueryBuffer query_buffer_;
  RangeSearch search_;
};

// Adds the work of the last search.
inline void AddWork(const RangeSearch& search, SearchStats& work) {
  work.distance_computations += search.distance_computations();
  work.hops += search.hops();
}

}  // namespace creg::baselines

#endif  // BASELINES_GRAPH_GRAPH_ALGORITHM_H_
