#ifndef CREG_INDEX_INDEX_CORE_H_
#define CREG_INDEX_INDEX_CORE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/published.h"
#include "creg/base/writer_lock.h"
#include "creg/index/generation.h"
#include "creg/options.h"

namespace creg {

// What an index remembers of its past, beside its tables.
struct Counters {
  uint64_t refinements = 0;
  uint64_t next_id = 0;  // It is above every id that the index has had, unless that is the highest.
  // So many vertices have been added since the layout and the codes were fitted, and so many added
  // or removed since the vertices were sorted.
  uint64_t unfitted = 0;
  uint64_t unsorted = 0;
  // So many additions and removals, and so many iterations, have come since the entries were chosen
  // and the index was calibrated.
  uint64_t untuned_changes = 0;
  uint64_t untuned_refinements = 0;
  uint64_t fitted_queries = 0;    // The iterations that treated a query.
  bool has_random_edges = false;  // See AddOptions::random_edges.
};

// Whether so many changes make it worth fitting or sorting an index of this size again. That takes
// changes to half of it, so it costs a constant time for each.
bool IsDue(size_t changes, size_t size);

// All that an index consists of.
//
// Invariant: a query touches only `options` and a generation that it has pinned, and takes no lock.
// Everything else belongs to the one writer that holds the lock.
struct IndexCore {
  // The options have passed Validate(), and the generation is open.
  IndexCore(const IndexOptions& given, std::unique_ptr<Generation> first, const Counters& past);

  // Waits for the writer's turn. The rest of this struct is for a thread that has it.
  absl::StatusOr<WriterLock::Guard> Lock();

  // Removes all of the ids or none.
  absl::Status Remove(std::span<const uint64_t> ids);

  // Takes the vertices that have been replaced, and so are hidden already, out of the graph.
  void UnlinkReplaced();

  // Copies the current generation, without its gaps.
  absl::StatusOr<std::unique_ptr<Generation>> PrivateCopy(ThreadTeam& team);

  // Replaces the generation by a copy without gaps, sorted into locality order if `sort` is set.
  absl::Status Rebuild(bool sort, ThreadTeam& team);

  // Rebuilds if that is due. Lack of memory for the copy only puts it off.
  void Tidy(bool may_sort, ThreadTeam& team);

  // Promises that no writer will come again, after which a query pins nothing.
  void Freeze();

  // Lets other threads see the counters that they need.
  void PublishCounters();

  IndexOptions options;  // Its defaults are resolved.
  Published<Generation> generation;
  std::atomic<uint64_t> published_refinements = 0;
  std::atomic<uint64_t> published_next_id = 0;

  Counters counters;
  std::vector<Vertex> replaced;
  std::vector<float> kept_queries;  // The caller's, back to back, to calibrate on again.

 private:
  WriterLock lock_;
};

using GenerationPin = Published<Generation>::Pin;

absl::Status UnknownId(uint64_t id);

}  // namespace creg

#endif  // CREG_INDEX_INDEX_CORE_H_
