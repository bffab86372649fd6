#include "experiments/commands/deg_import.h"

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/data/deg_file.h"

namespace creg::experiments {

absl::StatusOr<Index> ImportDeg(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(DegFile file, DegFile::Open(path));
  std::vector<std::vector<uint32_t>> neighbors;
  DegVertex vertex;
  uint64_t id = 0;
  absl::Status unreadable;
  const auto next = [&]() -> absl::StatusOr<VectorBlock> {
    if (neighbors.size() == file.size()) return VectorBlock{};
    CREG_RETURN_IF_ERROR(unreadable = file.ReadNext(vertex));
    neighbors.push_back(vertex.neighbors);
    id = vertex.label;
    return VectorBlock{Vectors(vertex.vector), {&id, 1}};
  };
  absl::StatusOr<Index> index = Index::FromGraph(
      {.dimension = file.dimension(), .degree = static_cast<uint32_t>(file.degree())}, next,
      [&](size_t row) { return std::span<const uint32_t>(neighbors[row]); });
  if (index.ok() || !unreadable.ok()) return index;  // The file's own errors name it already.
  return absl::InvalidArgumentError(absl::StrCat(path, ": ", index.status().message()));
}

}  // namespace creg::experiments
