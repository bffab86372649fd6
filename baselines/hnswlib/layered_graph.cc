#include "baselines/hnswlib/layered_graph.h"

#include <algorithm>
#include <utility>

#include "baselines/hnswlib/stock_index.h"
#include "creg/base/status_macros.h"
#include "creg/vector_store/layout.h"

namespace creg::baselines {
namespace {

// A list is stored as its length and then `capacity` slots.
absl::Status AppendList(size_t capacity, size_t size, IndexReader& reader, Adjacency& lists) {
  Vertex slots[1 + 2 * kMaxHnswlibM];
  CREG_RETURN_IF_ERROR(reader.Read(slots, (1 + capacity) * sizeof(Vertex)));
  if (slots[0] > capacity) return reader.Damaged("a list is too long");
  const std::span<const Vertex> list(slots + 1, slots[0]);
  if (!list.empty() && std::ranges::max(list) >= size) {
    return reader.Damaged("an edge leads outside the graph");
  }
  return lists.Append(list);
}

}  // namespace

struct LayeredGraph::Header {
  uint64_t links_offset;
  uint64_t capacity;
  uint64_t size;
  uint64_t element_bytes;
  uint64_t label_offset;
  uint64_t vector_offset;
  int32_t top_level;
  Vertex entry;
  uint64_t upper_degree;
  uint64_t bottom_degree;
  uint64_t m;
  double level_scale;
  uint64_t ef_construction;
};

struct LayeredGraph::Layer {
  size_t size() const { return graph.space().size(); }
  std::span<const Vertex> neighbors(Vertex vertex) const {
    return graph.upper_lists_.neighbors(graph.first_list_[vertex] + level - 1);
  }

  const LayeredGraph& graph;
  uint32_t level;
};

absl::Status LayeredGraph::Load(const std::string& path) {
  static_assert(sizeof(Header) == kHnswlibHeaderBytes);
  CREG_ASSIGN_OR_RETURN(IndexReader reader, IndexReader::Open(path));
  Header header{};
  CREG_RETURN_IF_ERROR(reader.Read(header));
  if (header.size != problem().base.size() || header.entry >= header.size ||
      header.label_offset - header.vector_offset != problem().base.dimension() * sizeof(float) ||
      std::max(header.upper_degree, header.bottom_degree) > 2 * kMaxHnswlibM) {
    return reader.Damaged("it was built from other vectors");
  }
  entry_ = header.entry;
  CREG_RETURN_IF_ERROR(ReadBottomLayer(header, reader));
  CREG_RETURN_IF_ERROR(ReadUpperLayers(header, reader));
  return CheckUpperLayers(reader);
}

absl::Status LayeredGraph::ReadBottomLayer(const Header& header, IndexReader& reader) {
  Space space(problem().base.dimension(), problem().metric);
  CREG_RETURN_IF_ERROR(space.Reserve(header.size));
  Adjacency bottom;
  std::vector<float> vector(space.dimension());
  for (uint64_t row = 0; row < header.size; ++row) {
    CREG_RETURN_IF_ERROR(AppendList(header.bottom_degree, header.size, reader, bottom));
    CREG_RETURN_IF_ERROR(reader.Read(vector.data(), vector.size() * sizeof(float)));
    space.Append(vector);
    uint64_t label = 0;
    CREG_RETURN_IF_ERROR(reader.Read(label));
    if (label != row) return reader.Damaged("its rows are out of order");
  }
  CREG_RETURN_IF_ERROR(FitLayout(space));
  Adopt(std::move(space), std::move(bottom));
  return absl::OkStatus();
}

absl::Status LayeredGraph::ReadUpperLayers(const Header& header, IndexReader& reader) {
  const size_t list_bytes = (1 + header.upper_degree) * sizeof(Vertex);
  upper_lists_ = {};
  first_list_.assign(header.size + 1, 0);
  for (uint64_t row = 0; row < header.size; ++row) {
    uint32_t bytes = 0;
    CREG_RETURN_IF_ERROR(reader.Read(bytes));
    for (size_t level = 0; level < bytes / list_bytes; ++level) {
      CREG_RETURN_IF_ERROR(AppendList(header.upper_degree, header.size, reader, upper_lists_));
    }
    first_list_[row + 1] = upper_lists_.size();
  }
  return absl::OkStatus();
}

absl::Status LayeredGraph::CheckUpperLayers(const IndexReader& reader) const {
  for (Vertex vertex = 0; vertex < space().size(); ++vertex) {
    for (uint32_t level = 1; level <= LevelOf(vertex); ++level) {
      for (const Vertex neighbor : Layer{*this, level}.neighbors(vertex)) {
        if (LevelOf(neighbor) < level) return reader.Damaged("an edge leaves its layer");
      }
    }
  }
  return absl::OkStatus();
}

std::span<const Vertex> LayeredGraph::Seeds(const Beam& beam, SearchStats& work) {
  seed_ = entry_;
  for (uint32_t level = LevelOf(entry_); level > 0; --level) {
    const std::span<const Scored> nearest =
        descent_.Run(Layer{*this, level}, space().ScorerFor(beam.query), {&seed_, 1}, {1, 0});
    if (!nearest.empty()) seed_ = nearest.front().vertex();
    AddWork(descent_, work);
  }
  return {&seed_, 1};
}

}  // namespace creg::baselines
