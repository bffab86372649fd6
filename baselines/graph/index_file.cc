#include "baselines/graph/index_file.h"

#include <algorithm>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {
namespace {

constexpr uint64_t kBufferBytes = 1 << 17;

struct SpaceHeader {
  uint64_t size;
  uint32_t dimension;
  Metric metric;
};

}  // namespace

absl::StatusOr<IndexReader> IndexReader::Open(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(path));
  return IndexReader(std::move(file));
}

absl::Status IndexReader::Read(void* out, size_t bytes) {
  for (char* next = static_cast<char*>(out); bytes > 0;) {
    if (used_ == buffer_.size()) {
      if (offset_ == file_.size()) return Damaged("it ends too soon");
      buffer_.resize(std::min(kBufferBytes, file_.size() - offset_));
      CREG_RETURN_IF_ERROR(file_.ReadAt(offset_, buffer_.data(), buffer_.size()));
      offset_ += buffer_.size();
      used_ = 0;
    }
    const size_t count = std::min(bytes, buffer_.size() - used_);
    std::memcpy(next, buffer_.data() + used_, count);
    next += count;
    used_ += count;
    bytes -= count;
  }
  return absl::OkStatus();
}

absl::Status IndexReader::Damaged(const std::string& cause) const {
  return absl::DataLossError(absl::StrCat(file_.path(), ": not a usable index: ", cause));
}

absl::Status WriteSpace(const Space& space, AtomicFile& file) {
  const SpaceHeader header = {space.size(), static_cast<uint32_t>(space.dimension()),
                              space.metric()};
  CREG_RETURN_IF_ERROR(file.Write(&header, sizeof header));
  std::vector<float> row(space.dimension());
  for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
    space.store().Read(vertex, row.data());
    CREG_RETURN_IF_ERROR(file.Write(row.data(), row.size() * sizeof(float)));
  }
  return absl::OkStatus();
}

absl::StatusOr<Space> ReadSpace(const Problem& problem, IndexReader& reader) {
  SpaceHeader header{};
  CREG_RETURN_IF_ERROR(reader.Read(header));
  if (header.size != problem.base.size() || header.dimension != problem.base.dimension() ||
      header.metric != problem.metric) {
    return reader.Damaged("it was built from other vectors");
  }
  Space space(header.dimension, header.metric);
  CREG_RETURN_IF_ERROR(space.Reserve(header.size));
  std::vector<float> row(header.dimension);
  while (space.size() < header.size) {
    CREG_RETURN_IF_ERROR(reader.Read(row.data(), row.size() * sizeof(float)));
    space.AppendTransformed(row.data());
  }
  return space;
}

absl::Status WriteVertices(std::span<const Vertex> vertices, AtomicFile& file) {
  const auto count = static_cast<uint32_t>(vertices.size());
  CREG_RETURN_IF_ERROR(file.Write(&count, sizeof count));
  return file.Write(vertices.data(), vertices.size_bytes());
}

absl::Status ReadVertices(size_t size, IndexReader& reader, std::vector<Vertex>& vertices) {
  uint32_t count = 0;
  CREG_RETURN_IF_ERROR(reader.Read(count));
  if (count > size) return reader.Damaged("a list is longer than the graph");
  vertices.resize(count);
  CREG_RETURN_IF_ERROR(reader.Read(vertices.data(), count * sizeof(Vertex)));
  if (count > 0 && std::ranges::max(vertices) >= size) {
    return reader.Damaged("an edge leads outside the graph");
  }
  return absl::OkStatus();
}

absl::Status WriteAdjacency(const Adjacency& graph, AtomicFile& file) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    CREG_RETURN_IF_ERROR(WriteVertices(graph.neighbors(vertex), file));
  }
  return absl::OkStatus();
}

absl::StatusOr<Adjacency> ReadAdjacency(size_t size, IndexReader& reader) {
  Adjacency graph;
  std::vector<Vertex> neighbors;
  while (graph.size() < size) {
    CREG_RETURN_IF_ERROR(ReadVertices(size, reader, neighbors));
    CREG_RETURN_IF_ERROR(graph.Append(neighbors));
  }
  return graph;
}

}  // namespace creg::baselines
