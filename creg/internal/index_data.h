#ifndef CREG_INTERNAL_INDEX_DATA_H_
#define CREG_INTERNAL_INDEX_DATA_H_

#include <cstdint>
#include <functional>
#include <span>

#include "creg/base/fair_mutex.h"
#include "creg/base/reader_gate.h"
#include "creg/base/thread_team.h"
#include "creg/options.h"
#include "creg/storage/graph.h"
#include "creg/storage/id_map.h"
#include "creg/storage/space.h"

namespace creg {

// All that an index consists of. One thread at a time changes it, holding `writer`. Searches run
// meanwhile: they follow edges as these change, and are shut out at `gate` only while vertices
// come, go or move.
struct IndexData {
  // `given` has passed Validate().
  explicit IndexData(const IndexOptions& given);

  // Checks the rows, then stores all of them or none. They have no vertices in `graph` yet.
  absl::Status AppendVectors(std::span<const uint64_t> new_ids, std::span<const float> vectors);

  // Appends vectors with their row numbers as ids, a few at a time, so that none is held twice.
  using RowReader = std::function<absl::Status(size_t first, size_t count, float* out)>;
  absl::Status AppendRows(size_t count, const RowReader& read);

  // Gives each appended vector its vertex. If `progress` stops it, or memory runs out, those that
  // are left must be dropped.
  absl::Status LinkVectors(size_t threads, const std::function<bool(size_t)>& progress = nullptr);
  void DropUnlinked();

  // Removes all of them or none.
  absl::Status Remove(std::span<const uint64_t> old_ids);

  // A vector that waits for its vertex is not there yet.
  absl::StatusOr<Vertex> VertexOf(uint64_t id) const;
  bool Contains(uint64_t id) const { return ids.Find(id).value_or(kMaxSize) < graph.size(); }

  FairMutex writer;
  ReaderGate gate;
  IndexOptions options;  // With defaults resolved.
  Space space;
  Graph graph;
  IdMap ids;
  uint64_t refinements = 0;
  // Vertices that have come since the space was last adapted, and come or gone since it was last
  // put in locality order. Each is redone once they are half of all, so it costs little per vertex.
  uint32_t unadapted = 0;
  uint32_t unordered = 0;

 private:
  absl::Status PrepareToLink(ThreadTeam& team, const std::function<bool()>& go_on);
  void RestoreLocality(ThreadTeam& team);
};

}  // namespace creg

#endif  // CREG_INTERNAL_INDEX_DATA_H_
