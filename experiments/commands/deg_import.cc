#include "experiments/commands/deg_import.h"

#include "absl/strings/str_cat.h"
#include "creg/internal/index_access.h"
#include "creg/internal/index_file.h"
#include "experiments/data/deg_file.h"

namespace creg::experiments {

absl::StatusOr<Index> ImportDeg(const std::string& path) {
  const auto refused = [&](const absl::Status& cause) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": ", cause.message()));
  };
  CREG_ASSIGN_OR_RETURN(DegFile file, DegFile::Open(path));
  absl::StatusOr<Index> index = Index::Create(
      {.dimension = file.dimension(), .degree = static_cast<uint32_t>(file.degree())});
  if (!index.ok()) return refused(index.status());

  IndexData& data = IndexAccess::Data(*index);
  DegVertex read;
  while (data.graph.size() < file.size()) {
    CREG_RETURN_IF_ERROR(file.ReadNext(read));
    const uint64_t id = read.label;
    if (const absl::Status bad = data.AppendVectors({&id, 1}, read.vector); !bad.ok()) {
      return refused(bad);
    }
    CREG_RETURN_IF_ERROR(data.graph.Reserve(data.space.size()));
    const Vertex vertex = data.graph.AddIsolatedVertex();
    for (const uint32_t neighbor : read.neighbors) data.graph.Relink(vertex, vertex, {neighbor, 0});
  }
  // Weighed afresh: another kernel rounds differently, and both ends must agree to the bit.
  QueryBuffer buffer;
  for (Vertex vertex = 0; vertex < data.graph.size(); ++vertex) {
    data.space.Score(data.space.QueryOf(vertex, buffer), {data.graph.neighbors(vertex)},
                     data.graph.weight_rows()[vertex].data());
  }
  if (const absl::Status bad = CheckInvariants(data.graph); !bad.ok()) return refused(bad);
  return index;
}

}  // namespace creg::experiments
