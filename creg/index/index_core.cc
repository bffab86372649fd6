#include "creg/index/index_core.h"

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/graph/algorithm_options.h"
#include "creg/graph/removal.h"
#include "creg/index/tuner.h"
#include "creg/vector_store/locality.h"

namespace creg {
namespace {

// Fewer vectors sit in the cache however they are stored, and say little of those to come.
constexpr size_t kMinSizeToTune = 256;

// A few gaps are not worth the system calls of a new generation.
constexpr size_t kHarmlessGaps = 32;

}  // namespace

bool IsDue(size_t changes, size_t size) { return size >= kMinSizeToTune && 2 * changes >= size; }

absl::Status UnknownId(uint64_t id) {
  return absl::NotFoundError(absl::StrCat("the index has no id ", id));
}

IndexCore::IndexCore(const IndexOptions& given, std::unique_ptr<Generation> first,
                     const Counters& past)
    : options(given), generation(std::move(first)), counters(past) {
  options.extend_k = ExtensionOptions::Of(given).k;
  options.optimize_k = RefinementOptions::Of(given).k;
  PublishCounters();
}

absl::StatusOr<WriterLock::Guard> IndexCore::Lock() {
  CREG_ASSIGN_OR_RETURN(WriterLock::Guard guard, lock_.Acquire());
  generation.FreeUnpinned();
  generation.current().calibration.FreeUnpinned();
  UnlinkReplaced();  // An exception may have kept the last writer from it.
  return guard;
}

absl::Status IndexCore::Remove(std::span<const uint64_t> ids) {
  absl::flat_hash_set<uint64_t> in_batch;
  for (const uint64_t id : ids) {
    if (!generation.current().ids.Find(id)) return UnknownId(id);
    if (ids.size() > 1 && !in_batch.insert(id).second) {
      return absl::InvalidArgumentError(absl::StrCat("the id ", id, " is given twice"));
    }
  }
  Generation& current = generation.current();
  for (const uint64_t id : ids) {
    const Vertex vertex = current.ids.Find(id).value_or(kNoVertex);
    const EdgeEdit edit = PlanRemoval(current.space, current.graph, vertex);
    current.ids.Hide(vertex);
    current.graph.TryCommit(edit);
    current.graph.MarkRemoved(vertex);
    ++counters.unsorted;
    ++counters.untuned_changes;
  }
  PublishCounters();
  ThreadTeam alone(1);
  Tidy(/*may_sort=*/false, alone);
  Tuner(*this, alone).TuneIfDue();
  return absl::OkStatus();
}

void IndexCore::UnlinkReplaced() {
  Generation& current = generation.current();
  for (; !replaced.empty(); replaced.pop_back()) {
    current.graph.TryCommit(PlanRemoval(current.space, current.graph, replaced.back()));
    current.graph.MarkRemoved(replaced.back());
    ++counters.unsorted;
    ++counters.untuned_changes;
  }
}

absl::StatusOr<std::unique_ptr<Generation>> IndexCore::PrivateCopy(ThreadTeam& team) {
  Generation& current = generation.current();
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<Generation> copy, current.CopyWithoutGaps(options));
  // An outlier that has been removed must not loosen the bound on the halves for good.
  if (copy->space.store().encoding() == Encoding::kHalves) {
    CREG_RETURN_IF_ERROR(copy->space.Rewrite(Encoding::kHalves, {}, team));
  }
  return copy;
}

absl::Status IndexCore::Rebuild(bool sort, ThreadTeam& team) {
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<Generation> next, PrivateCopy(team));
  if (sort) next->Permute(0, LocalityOrder(next->space, 0, team), team);
  CREG_RETURN_IF_ERROR(next->Open());
  generation.Replace(std::move(next));
  if (sort) counters.unsorted = 0;
  return absl::OkStatus();
}

void IndexCore::Tidy(bool may_sort, ThreadTeam& team) {
  const Graph& graph = generation.current().graph;
  const size_t gaps = graph.size() - graph.vertex_count();
  const bool sort =
      may_sort && options.locality_order && IsDue(counters.unsorted, graph.vertex_count());
  if (sort || (gaps > kHarmlessGaps && 2 * gaps > graph.vertex_count())) {
    Rebuild(sort, team).IgnoreError();
  }
}

void IndexCore::Freeze() {
  generation.current().calibration.Freeze();
  generation.Freeze();
  kept_queries = std::vector<float>();
}

void IndexCore::PublishCounters() {
  generation.current().changes_since_calibration.store(counters.untuned_changes,
                                                       std::memory_order_relaxed);
  published_refinements.store(counters.refinements, std::memory_order_relaxed);
  published_next_id.store(counters.next_id, std::memory_order_release);
}

}  // namespace creg
