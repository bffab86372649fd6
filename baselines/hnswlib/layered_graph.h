#ifndef BASELINES_HNSWLIB_LAYERED_GRAPH_H_
#define BASELINES_HNSWLIB_LAYERED_GRAPH_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "baselines/graph/graph_algorithm.h"
#include "baselines/graph/index_file.h"

namespace creg::baselines {

// The graph in one of hnswlib's files, on crEG's storage and searched by crEG's traversal.
// It reads the file itself: a detour through hnswlib would hold the vectors twice.
class LayeredGraph : public GraphAlgorithm {
 public:
  using GraphAlgorithm::GraphAlgorithm;

  absl::Status Build(BuildContext& /*context*/) override {
    return absl::FailedPreconditionError("hnswlib builds this graph");
  }
  absl::Status Load(const std::string& path) override;

 protected:
  // Descends the upper layers greedily, as hnswlib does.
  std::span<const Vertex> Seeds(const Beam& beam, SearchStats& work) override;

 private:
  struct Header;
  struct Layer;

  absl::Status ReadBottomLayer(const Header& header, IndexReader& reader);
  absl::Status ReadUpperLayers(const Header& header, IndexReader& reader);
  absl::Status CheckUpperLayers(const IndexReader& reader) const;

  uint32_t LevelOf(Vertex vertex) const { return first_list_[vertex + 1] - first_list_[vertex]; }

  // A vertex's lists for the levels from 1 up follow each other, from first_list_[vertex] on.
  Adjacency upper_lists_;
  std::vector<uint32_t> first_list_;
  Vertex entry_ = 0;

  Vertex seed_ = 0;
  RangeSearch descent_;
};

}  // namespace creg::baselines

#endif  // BASELINES_HNSWLIB_LAYERED_GRAPH_H_
