#include "creg/index/addition.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <functional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/graph/construction.h"
#include "creg/graph/properties.h"
#include "creg/index/tuner.h"
#include "creg/quantiser/choice.h"
#include "creg/tuning/geometry_choice.h"
#include "creg/vector_store/layout.h"
#include "creg/vector_store/locality.h"

namespace creg {
namespace {

constexpr size_t kRowsPerTask = 128;

absl::Status AtRow(size_t row, uint64_t id, const absl::Status& cause) {
  return {cause.code(), absl::StrCat("row ", row, " (id ", id, "): ", cause.message())};
}

// The allocator would keep the sort's memory, 16 bytes a row, to the end of a large build.
void ReturnFreedMemory([[maybe_unused]] size_t rows) {
#ifdef __GLIBC__
  constexpr size_t kMinRowsToTrim = 100000;
  if (rows >= kMinRowsToTrim) malloc_trim(0);
#endif
}

}  // namespace

Addition::Addition(IndexCore& core, const AddOptions& options)
    : core_(core),
      options_(options),
      team_(options.threads),
      residual_before_(core.generation.current().space.store().residual()),
      first_automatic_id_(core.counters.next_id),
      unfitted_(core.counters.unfitted) {}

Addition::~Addition() {
  Generation& current = core_.generation.current();
  current.ResizeRows(current.graph.size()).IgnoreError();  // Shrinking cannot fail.
  if (!published_) current.space.store().set_residual(residual_before_);
}

absl::Status Addition::MakePrivate() {
  if (private_) return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(private_, core_.PrivateCopy(team_));
  return absl::OkStatus();
}

uint64_t Addition::IdOfRow(const VectorBlock& block, size_t row) const {
  return block.ids.empty() ? first_automatic_id_ + staged_ + row : block.ids[row];
}

absl::Status Addition::StageAll(const VectorSource& source) {
  if (!source) return absl::InvalidArgumentError("the source of vectors is an empty function");
  while (true) {
    CREG_ASSIGN_OR_RETURN(const VectorBlock block, source());
    if (block.vectors.size() == 0 && block.ids.empty()) return absl::OkStatus();
    CREG_RETURN_IF_ERROR(Stage(block));
  }
}

absl::Status Addition::Stage(const VectorBlock& block) {
  const size_t dimension = core_.options.dimension;
  const size_t rows = block.vectors.size() / block.vectors.SizeOfRow(dimension);
  CREG_RETURN_IF_ERROR(CheckShape(block, rows));
  if (rows == 0) return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(const Encoding encoding, CheckValues(block, rows));

  // A copy is made as soon as it is known to be needed, while there is the least to copy.
  const size_t size = target().graph.vertex_count() + staged_ + rows;
  const bool recode = encoding != target().space.store().encoding();
  unfitted_ += recode ? size : rows;
  if (recode || IsDue(unfitted_, size) ||
      target().space.size() + rows > target().graph.capacity()) {
    CREG_RETURN_IF_ERROR(MakePrivate());
  }
  Generation& target = this->target();
  if (recode) {
    target.quantiser.reset();
    CREG_RETURN_IF_ERROR(target.space.Rewrite(encoding, {}, team_));
  }

  const size_t first = target.space.size();
  CREG_RETURN_IF_ERROR(target.ResizeRows(first + rows));
  team_.ForEachRange(rows, kRowsPerTask, [&](size_t begin, size_t end) {
    std::vector<float> converted(dimension);
    QueryBuffer buffer;
    for (size_t row = begin; row < end; ++row) {
      const float* const stored =
          target.space.Write(first + row, block.vectors.Row(row, converted), buffer);
      if (target.quantiser) target.quantiser->Encode(first + row, stored);
      target.ids.rows().data()[first + row] = IdOfRow(block, row);
    }
  });
  staged_ += rows;
  return absl::OkStatus();
}

absl::Status Addition::CheckShape(const VectorBlock& block, size_t rows) {
  const size_t dimension = core_.options.dimension;
  const size_t expected = block.ids.empty() ? rows : block.ids.size();
  if (block.vectors.size() != expected * block.vectors.SizeOfRow(dimension)) {
    return absl::InvalidArgumentError(absl::StrCat("got ", block.vectors.size(), " values for ",
                                                   expected, " vector(s), and the index has ",
                                                   dimension, " dimensions"));
  }
  if (target().graph.vertex_count() + staged_ + rows > kMaxSize) {
    return absl::ResourceExhaustedError(absl::StrCat("an index holds ", kMaxSize, " at most"));
  }
  if (numbered_.value_or(block.ids.empty()) != block.ids.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("row ", staged_, ": either all blocks have ids, or none"));
  }
  numbered_ = block.ids.empty();
  if (block.ids.empty() && staged_ + rows > UINT64_MAX - first_automatic_id_) {
    return absl::InvalidArgumentError(
        "there are no ids left above the largest; give them yourself");
  }
  if (options_.replace) return absl::OkStatus();
  for (size_t row = 0; row < block.ids.size(); ++row) {
    if (!core_.generation.current().ids.Find(block.ids[row])) continue;
    return AtRow(staged_ + row, block.ids[row],
                 absl::AlreadyExistsError("the id is already in use"));
  }
  return absl::OkStatus();
}

// Returns the encoding that the index needs for its vectors and these.
absl::StatusOr<Encoding> Addition::CheckValues(const VectorBlock& block, size_t rows) {
  const Space& space = target().space;
  const bool may_be_bytes =
      MayStoreAsBytes(core_.options) && (space.size() == 0 || IsBytes(space.store().encoding()));
  struct Verdict {
    absl::Status status;
    ByteFit fit;
  };
  std::vector<Verdict> verdicts((rows + kRowsPerTask - 1) / kRowsPerTask);
  team_.ForEachRange(rows, kRowsPerTask, [&](size_t begin, size_t end) {
    auto& [status, fit] = verdicts[begin / kRowsPerTask];
    std::vector<float> converted(space.dimension());
    for (size_t row = begin; row < end && status.ok(); ++row) {
      const std::span<const float> vector = block.vectors.Row(row, converted);
      if (const absl::Status bad = CheckRow(vector); !bad.ok()) {
        status = AtRow(staged_ + row, IdOfRow(block, row), bad);
      }
      fit.uint8 = may_be_bytes && fit.uint8 && Holds(Encoding::kUint8, vector);
      fit.int8 = may_be_bytes && fit.int8 && Holds(Encoding::kInt8, vector);
    }
  });
  ByteFit all;
  for (const auto& [status, fit] : verdicts) {
    CREG_RETURN_IF_ERROR(status);
    all = {all.uint8 && fit.uint8, all.int8 && fit.int8};
  }
  return may_be_bytes ? EncodingToAdmit(space, all) : space.store().encoding();
}

absl::Status Addition::CheckRow(std::span<const float> vector) {
  CREG_RETURN_IF_ERROR(target().space.Check(vector));
  const Encoding encoding = target().space.store().encoding();
  if (core_.options.dtype == DataType::kFloat32 || Holds(encoding, vector)) return absl::OkStatus();
  const auto bad = std::ranges::find_if(vector, [&](float x) { return !Holds(encoding, {&x, 1}); });
  const char* const rule = encoding == Encoding::kFloat16 ? "at most 65504 in size for float16"
                           : encoding == Encoding::kInt8
                               ? "a whole number from -128 to 127 for int8"
                               : "a whole number from 0 to 255 for uint8";
  return absl::InvalidArgumentError(
      absl::StrCat("component ", bad - vector.begin(), " is ", *bad, "; it must be ", rule));
}

absl::Status Addition::CheckForRepeatedIds() {
  const std::span<const uint64_t> ids(target().ids.rows().data() + target().graph.size(), staged_);
  if (std::ranges::adjacent_find(ids, std::greater_equal()) == ids.end()) return absl::OkStatus();
  std::vector<uint64_t> sorted(ids.begin(), ids.end());
  std::ranges::sort(sorted);
  const auto repeated = std::ranges::adjacent_find(sorted);
  if (repeated == sorted.end()) return absl::OkStatus();
  const auto first = std::ranges::find(ids, *repeated);
  return AtRow(std::find(first + 1, ids.end(), *repeated) - ids.begin(), *repeated,
               absl::AlreadyExistsError(
                   absl::StrCat("the id is already in use, by row ", first - ids.begin())));
}

absl::Status Addition::FitIfDue() {
  if (!IsDue(unfitted_, target().graph.vertex_count() + staged_)) return absl::OkStatus();
  CREG_RETURN_IF_ERROR(MakePrivate());
  private_->quantiser.reset();
  CREG_RETURN_IF_ERROR(FitLayout(private_->space, team_));
  CREG_ASSIGN_OR_RETURN(private_->quantiser,
                        QuantiseAsAsked(private_->space, core_.options.codes, team_));
  unfitted_ = 0;

  const Layout before = private_->space.layout();
  CREG_RETURN_IF_ERROR(FitGeometry(core_.options.geometry, private_->space, team_));
  const Layout after = private_->space.layout();
  if (after.lifted != before.lifted && private_->graph.size() > 0) {
    relinked_ = true;
    return Relink(private_->vectors(), ExtensionOptions::Of(core_.options), team_, private_->graph);
  }
  if (after.sphere_radius != before.sphere_radius) Reweigh(private_->space, team_, private_->graph);
  return absl::OkStatus();
}

// This is the last step that can fail. The graph's rows are reserved so late that they do not add
// to the peak of fitting and sorting.
absl::Status Addition::Publish() {
  if (private_) CREG_RETURN_IF_ERROR(private_->Open());
  CREG_RETURN_IF_ERROR(target().graph.Reserve(target().space.size()));
  CREG_RETURN_IF_ERROR(target().ids.ReserveForWaitingRows());
  if (private_) core_.generation.Replace(std::move(private_));
  core_.counters.unfitted = unfitted_;
  if (relinked_) core_.counters.untuned_changes += target().graph.size();
  published_ = true;
  return absl::OkStatus();
}

absl::Status Addition::Insert() {
  if (staged_ == 0) return absl::OkStatus();
  CREG_RETURN_IF_ERROR(CheckForRepeatedIds());
  CREG_RETURN_IF_ERROR(FitIfDue());
  const size_t before = target().graph.vertex_count();
  const InsertionSchedule schedule = {before, staged_, options_.random_edges ? 1 : team_.size()};
  if (core_.options.locality_order && !options_.random_edges && staged_ > 1) {
    const Vertex first = target().graph.size();
    std::vector<Vertex> order = LocalityOrder(target().space, first, team_, [&] { return GoOn(); });
    schedule.SpreadRuns(ArrangeCoarseToFine(order), order);
    target().Permute(first, order, team_);
  }
  ReturnFreedMemory(staged_);
  if (GoOn()) CREG_RETURN_IF_ERROR(Publish());

  Generation& current = core_.generation.current();
  const ExtensionOptions extension = ExtensionOptions::Of(core_.options);
  while (!stopped_) {
    const std::vector<Run> round = schedule.RoundAfter(linked_);
    if (options_.replace) core_.replaced.reserve(round.back().end);
    if (options_.random_edges) {
      OnLinked(InsertAtRandom(current.space, core_.options.seed, current.graph));
      ++core_.counters.untuned_changes;
      core_.counters.has_random_edges = true;
    } else {
      InsertRound(current.vectors(), extension, round, team_, current.graph,
                  [&](Vertex vertex) { OnLinked(vertex); });
      Tuner(core_, team_).NoteInsertions(round.back().end);
    }
    core_.UnlinkReplaced();
    if (linked_ == staged_ || !GoOn()) break;
  }
  if (linked_ < staged_) return Cancellation();
  // The batch was sorted before it was inserted. If it is most of the index, only the older
  // vertices count as unsorted.
  if (staged_ > 3 * before) core_.counters.unsorted = before;
  core_.Tidy(/*may_sort=*/true, team_);
  // Random edges say nothing of how the graph will be once it is refined.
  if (!options_.random_edges) Tuner(core_, team_).TuneIfDue([&](size_t) { return GoOn(); });
  if (stopped_) return Cancellation();
  return absl::OkStatus();
}

absl::Status Addition::AdoptEdges(
    const std::function<std::span<const uint32_t>(size_t row)>& neighbors_of) {
  CREG_RETURN_IF_ERROR(CheckForRepeatedIds());
  CREG_RETURN_IF_ERROR(FitIfDue());
  CREG_RETURN_IF_ERROR(Publish());
  Generation& current = core_.generation.current();
  std::vector<Link> links;
  for (Vertex vertex = 0; vertex < staged_; ++vertex) {
    links.clear();
    for (const Vertex other : neighbors_of(vertex)) {
      if (other >= staged_ || links.size() == current.graph.degree()) {
        return absl::InvalidArgumentError(
            absl::StrCat("row ", vertex, " has a neighbour out of range, or too many"));
      }
      // Both ends must agree on the weight to the bit, so both compute it in the same direction.
      links.push_back(
          {other, current.space.Between(std::min(vertex, other), std::max(vertex, other))});
    }
    OnLinked(current.graph.AddVertex(links));
  }
  const absl::Status verdict = CheckInvariants(current.graph);
  if (!verdict.ok()) return absl::InvalidArgumentError(verdict.message());
  core_.counters.untuned_changes = staged_;
  Tuner(core_, team_).TuneIfDue();
  return absl::OkStatus();
}

void Addition::OnLinked(Vertex vertex) {
  IdMap& ids = core_.generation.current().ids;
  if (const std::optional<Vertex> old = ids.PublishNext()) core_.replaced.push_back(*old);
  const uint64_t id = ids.IdOf(vertex);
  core_.counters.next_id = std::max(core_.counters.next_id, id == UINT64_MAX ? id : id + 1);
  ++core_.counters.unsorted;
  core_.PublishCounters();
  ++linked_;
}

absl::Status Addition::Cancellation() const {
  return absl::CancelledError(
      absl::StrCat("stopped by its caller; ", linked_, " of the ", staged_, " vectors were added"));
}

bool Addition::GoOn() {
  stopped_ = stopped_ || (options_.progress && !options_.progress(linked_));
  return !stopped_;
}

}  // namespace creg
