// The public calls that take the writer's lock.

#include "creg/index.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "creg/file/index_file.h"
#include "creg/graph/properties.h"
#include "creg/index/addition.h"
#include "creg/index/batches.h"
#include "creg/index/refining.h"
#include "creg/vector_store/layout.h"

namespace creg {
namespace {

absl::StatusOr<uint64_t> StageAndInsert(IndexCore& core, const AddOptions& options,
                                        absl::FunctionRef<absl::Status(Addition&)> stage) {
  CREG_RETURN_IF_ERROR(CheckThreads(options.threads));
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core.Lock());
  Addition addition(core, options);
  CREG_RETURN_IF_ERROR(stage(addition));
  CREG_RETURN_IF_ERROR(addition.Insert());
  return addition.first_automatic_id();
}

}  // namespace

Index::Index(std::unique_ptr<IndexCore> core) : ReadOnlyIndex(std::move(core)) {}

absl::StatusOr<Index> Index::Create(const IndexOptions& options) {
  CREG_RETURN_IF_ERROR(Validate(options));
  auto empty = std::make_unique<Generation>(options, Form{InitialLayout(options)});
  CREG_RETURN_IF_ERROR(empty->Open());
  return Index(std::make_unique<IndexCore>(options, std::move(empty), Counters{}));
}

absl::StatusOr<Index> Index::Load(const std::string& path, const LoadOptions& options) {
  CREG_ASSIGN_OR_RETURN(auto core, ReadIndexFile(path, options, Use::kChange));
  return Index(std::move(core));
}

absl::StatusOr<Index> Index::FromGraph(const IndexOptions& options, const VectorSource& vectors,
                                       const NeighborSource& neighbors) {
  if (!neighbors)
    return absl::InvalidArgumentError("the source of neighbours is an empty function");
  CREG_ASSIGN_OR_RETURN(Index index, Create(options));
  const AddOptions plain;
  {
    Addition addition(*index.core_, plain);
    CREG_RETURN_IF_ERROR(addition.StageAll(vectors));
    CREG_RETURN_IF_ERROR(addition.AdoptEdges(neighbors));
  }
  return index;
}

absl::Status Index::Add(uint64_t id, std::span<const float> vector) {
  return AddBatch({&id, 1}, vector);
}

absl::Status Index::AddBatch(std::span<const uint64_t> ids, std::span<const float> vectors,
                             const AddOptions& options) {
  if (ids.empty() && !vectors.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("got ", vectors.size(), " values for 0 vector(s)"));
  }
  return AddBlock({Vectors(vectors), ids}, options).status();
}

absl::StatusOr<uint64_t> Index::AddBlock(const VectorBlock& block, const AddOptions& options) {
  return StageAndInsert(*core_, options, [&](Addition& addition) { return addition.Stage(block); });
}

absl::StatusOr<uint64_t> Index::AddFrom(const VectorSource& source, const AddOptions& options) {
  return StageAndInsert(*core_, options,
                        [&](Addition& addition) { return addition.StageAll(source); });
}

absl::Status Index::Remove(uint64_t id) { return RemoveBatch({&id, 1}); }

absl::Status Index::RemoveBatch(std::span<const uint64_t> ids) {
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_->Lock());
  return core_->Remove(ids);
}

absl::Status Index::Compact() {
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_->Lock());
  const Graph& graph = core_->generation.current().graph;
  ThreadTeam alone(1);
  return graph.size() == graph.vertex_count() ? absl::OkStatus()
                                              : core_->Rebuild(/*sort=*/false, alone);
}

size_t Index::Refine(size_t iterations) { return RefineWith({iterations}).value_or(0); }

absl::StatusOr<size_t> Index::RefineWith(const RefineOptions& options) {
  return RefineIndex(*core_, options);
}

absl::Status Index::Calibrate(const CalibrateOptions& options) {
  return CalibrateIndex(*core_, options);
}

uint64_t Index::next_id() const { return core_->published_next_id; }
uint64_t Index::refine_iterations() const { return core_->published_refinements; }

absl::Status Index::Save(const std::string& path) const {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  // The lock is held until the rename, so that the later of two saves is the one that stays.
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_->Lock());
  CREG_RETURN_IF_ERROR(
      WriteIndexFile(*core_, [&](std::string_view bytes) { return file.Write(bytes); }));
  return file.Commit();
}

absl::Status Index::SaveTo(const Sink& sink) const {
  if (!sink) return absl::InvalidArgumentError("the sink is an empty function");
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_->Lock());
  return WriteIndexFile(*core_, sink);
}

ReadOnlyIndex Index::Freeze() && {
  Compact().IgnoreError();  // An index with gaps can be searched all the same.
  core_->generation.current().graph.DropWeights();
  core_->Freeze();
  return ReadOnlyIndex(std::move(core_));
}

// These two go on if the lock is refused, since no other thread can be writing then.

GraphStats Index::Stats() const {
  const absl::StatusOr<WriterLock::Guard> guard = core_->Lock();
  const Generation& current = core_->generation.current();
  return {.regular = IsRegular(current.graph),
          .symmetric = IsSymmetric(current.graph),
          .connected = IsConnected(current.graph),
          .weights_are_distances = WeightsAreDistances(current.graph, current.space),
          .average_neighbor_distance = AverageNeighborDistance(current.graph),
          .refine_iterations = core_->counters.refinements};
}

double Index::GraphQuality(size_t sample) const {
  const absl::StatusOr<WriterLock::Guard> guard = core_->Lock();
  const Generation& current = core_->generation.current();
  return creg::GraphQuality(current.graph, current.space, sample);
}

}  // namespace creg
