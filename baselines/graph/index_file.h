#ifndef BASELINES_GRAPH_INDEX_FILE_H_
#define BASELINES_GRAPH_INDEX_FILE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "baselines/algorithm.h"
#include "baselines/graph/adjacency.h"
#include "creg/base/file.h"
#include "creg/vector_store/space.h"

namespace creg::baselines {

// Reads an index from front to back, through a small buffer.
class IndexReader {
 public:
  static absl::StatusOr<IndexReader> Open(const std::string& path);

  absl::Status Read(void* out, size_t bytes);
  template <typename T>
  absl::Status Read(T& value) {
    return Read(&value, sizeof value);
  }

  // An error that names the file.
  absl::Status Damaged(const std::string& cause) const;

 private:
  explicit IndexReader(InputFile file) : file_(std::move(file)) {}

  InputFile file_;
  uint64_t offset_ = 0;  // Of the first byte beyond the buffer.
  std::vector<char> buffer_;
  size_t used_ = 0;
};

// The parts of a baseline's index file. Such files are a cache, and their format is not public.
// Reading refuses what does not fit `problem`, or would lead a search outside its `size` vertices.
absl::Status WriteSpace(const Space& space, AtomicFile& file);
absl::StatusOr<Space> ReadSpace(const Problem& problem, IndexReader& reader);

absl::Status WriteVertices(std::span<const Vertex> vertices, AtomicFile& file);
absl::Status ReadVertices(size_t size, IndexReader& reader, std::vector<Vertex>& vertices);

absl::Status WriteAdjacency(const Adjacency& graph, AtomicFile& file);
absl::StatusOr<Adjacency> ReadAdjacency(size_t size, IndexReader& reader);

}  // namespace creg::baselines

#endif  // BASELINES_GRAPH_INDEX_FILE_H_
