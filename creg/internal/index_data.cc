#include "creg/internal/index_data.h"

#include <malloc.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/graph/construction.h"
#include "creg/graph/removal.h"
#include "creg/storage/locality.h"

namespace creg {
namespace {

// Fewer vectors sit in the cache however they are stored, and say little of those to come.
constexpr size_t kMinSizeToTune = 256;
constexpr size_t kMinBatchToTrim = 100000;

bool IsDue(size_t changes, size_t size) { return size >= kMinSizeToTune && 2 * changes >= size; }

void Count(size_t more, uint32_t& changes) { changes = std::min(changes + more, kMaxSize); }

}  // namespace

IndexData::IndexData(const IndexOptions& given)
    : options(given), space(given.dimension, given.metric, given.distance), graph(given.degree) {
  if (options.extend_k == 0) options.extend_k = 2 * options.degree;
  if (options.optimize_k == 0) options.optimize_k = options.degree;
}

absl::Status IndexData::AppendVectors(std::span<const uint64_t> new_ids,
                                      std::span<const float> vectors) {
  const size_t dimension = space.dimension();
  if (vectors.size() != new_ids.size() * dimension) {
    return absl::InvalidArgumentError(absl::StrCat("got ", vectors.size(), " values for ",
                                                   new_ids.size(), " vector(s), and the index has ",
                                                   dimension, " dimensions"));
  }
  const size_t size = space.size() + new_ids.size();
  if (size > kMaxSize) {
    return absl::ResourceExhaustedError(absl::StrCat("an index holds ", kMaxSize, " at most"));
  }
  absl::flat_hash_set<uint64_t> in_batch;
  for (size_t row = 0; row < new_ids.size(); ++row) {
    const auto place = [&] { return absl::StrCat("row ", row, " (id ", new_ids[row], "): "); };
    if (const absl::Status bad = space.Check(vectors.subspan(row * dimension, dimension));
        !bad.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(place(), bad.message()));
    }
    if (ids.Find(new_ids[row]) || !in_batch.insert(new_ids[row]).second) {
      return absl::AlreadyExistsError(absl::StrCat(place(), "the id is already in use"));
    }
  }

  if (new_ids.empty()) return absl::OkStatus();
  const ReaderGate::Closure closure(gate);
  const Encoding encoding = space.vectors().encoding();
  CREG_RETURN_IF_ERROR(space.Admit(vectors, options.codes));
  Count(space.vectors().encoding() == encoding ? new_ids.size() : size, unadapted);
  CREG_RETURN_IF_ERROR(space.Reserve(size));
  CREG_RETURN_IF_ERROR(ids.Reserve(size));
  for (size_t row = 0; row < new_ids.size(); ++row) {
    space.Append(vectors.subspan(row * dimension, dimension));
    ids.Append(new_ids[row]);
  }
  return absl::OkStatus();
}

absl::Status IndexData::AppendRows(size_t count, const RowReader& read) {
  constexpr size_t kRowsPerBatch = 256;
  std::vector<uint64_t> rows;
  std::vector<float> vectors;
  for (size_t first = 0; first < count; first += kRowsPerBatch) {
    rows.resize(std::min(kRowsPerBatch, count - first));
    std::iota(rows.begin(), rows.end(), first);
    vectors.resize(rows.size() * space.dimension());
    CREG_RETURN_IF_ERROR(read(first, rows.size(), vectors.data()));
    CREG_RETURN_IF_ERROR(AppendVectors(rows, vectors));
  }
  return absl::OkStatus();
}

absl::Status IndexData::LinkVectors(size_t threads, const std::function<bool(size_t)>& progress) {
  const size_t first = graph.size();
  ThreadTeam team(space.size() - first > 1 ? threads : 1);
  bool stopped = false;
  const std::function<bool()> go_on = [&] {
    stopped = stopped || (progress && !progress(graph.size() - first));
    return !stopped;
  };
  CREG_RETURN_IF_ERROR(PrepareToLink(team, go_on));
  CREG_RETURN_IF_ERROR(AddMissingVertices(space, options, team, graph, go_on));
  if (graph.size() < space.size()) return absl::CancelledError("stopped by its caller");

  // A batch is in order among itself, which is enough if it is most of the index.
  const size_t added = graph.size() - first;
  Count(added, unordered);
  if (added > 3 * first) unordered = first;
  if (options.locality_order && IsDue(unordered, graph.size())) RestoreLocality(team);
  return absl::OkStatus();
}

absl::Status IndexData::Remove(std::span<const uint64_t> old_ids) {
  absl::flat_hash_set<uint64_t> in_batch;
  for (const uint64_t id : old_ids) {
    CREG_RETURN_IF_ERROR(VertexOf(id).status());
    if (!in_batch.insert(id).second) {
      return absl::InvalidArgumentError(absl::StrCat("the id ", id, " is given twice"));
    }
  }
  for (const uint64_t id : old_ids) {
    const Vertex vertex = *VertexOf(id);
    Unlink(space, vertex, graph);
    const ReaderGate::Closure closure(gate);
    graph.RemoveVertex(vertex);
    space.Remove(vertex);
    ids.Remove(vertex);
    Count(1, unordered);
  }
  return absl::OkStatus();
}

absl::StatusOr<Vertex> IndexData::VertexOf(uint64_t id) const {
  if (Contains(id)) return ids.Find(id).value_or(0);
  return absl::NotFoundError(absl::StrCat("the index has no id ", id));
}

absl::Status IndexData::PrepareToLink(ThreadTeam& team, const std::function<bool()>& go_on) {
  if (IsDue(unadapted, space.size())) {
    const ReaderGate::Closure closure(gate);
    CREG_RETURN_IF_ERROR(space.Adapt(options.codes));
    unadapted = 0;
  }
  if (options.locality_order && space.size() > graph.size() + 1) {
    const std::vector<Vertex> order = CoarseToFine(LocalityOrder(space, graph.size(), team, go_on));
    const ReaderGate::Closure closure(gate);
    space.Permute(graph.size(), order);
    ids.Permute(graph.size(), order);
  }
#ifdef __GLIBC__
  // It would keep the sort's memory, 16 bytes a vertex, to the end of the build.
  if (space.size() - graph.size() >= kMinBatchToTrim) malloc_trim(0);
#endif
  const ReaderGate::Closure closure(gate);
  return graph.Reserve(space.size());  // Last, so that it does not add to the peak of the above.
}

void IndexData::DropUnlinked() {
  if (space.size() == graph.size()) return;
  const ReaderGate::Closure closure(gate);
  while (space.size() > graph.size()) {
    ids.Remove(space.size() - 1);
    space.Remove(space.size() - 1);
  }
  graph.Trim();
}

void IndexData::RestoreLocality(ThreadTeam& team) {
  const std::vector<Vertex> order = LocalityOrder(space, 0, team);
  const ReaderGate::Closure closure(gate);
  space.Permute(0, order);
  ids.Permute(0, order);
  graph.Permute(order);
  unordered = 0;
}

}  // namespace creg
