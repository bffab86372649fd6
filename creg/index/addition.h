#ifndef CREG_INDEX_ADDITION_H_
#define CREG_INDEX_ADDITION_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "absl/status/status.h"
#include "creg/base/thread_team.h"
#include "creg/index/index_core.h"
#include "creg/vectors.h"

namespace creg {

// One call that adds vectors, from the first row to the last edge. Its thread holds the lock.
//
// All rows are staged first, beyond what queries can reach, and checked on the way. If they need
// another form or more capacity, that goes on in a private copy of the index. The copy of an empty
// index costs nothing, so a first build holds its vectors only once.
//
// Invariant: nothing that a query or a file could show changes before the first vertex is linked.
class Addition {
 public:
  Addition(IndexCore& core, const AddOptions& options);
  Addition(const Addition&) = delete;
  ~Addition();  // Drops the rows that have not been linked.

  absl::Status Stage(const VectorBlock& block);
  absl::Status StageAll(const VectorSource& source);

  // One of these ends it. The first inserts the staged rows. The second is for an empty index, and
  // gives row r the neighbours that neighbors_of(r) names by their rows.
  absl::Status Insert();
  absl::Status AdoptEdges(const std::function<std::span<const uint32_t>(size_t row)>& neighbors_of);

  // The id of the first row, if the rows were numbered.
  uint64_t first_automatic_id() const { return first_automatic_id_; }

 private:
  Generation& target() { return private_ ? *private_ : core_.generation.current(); }
  absl::Status MakePrivate();
  uint64_t IdOfRow(const VectorBlock& block, size_t row) const;

  absl::Status CheckShape(const VectorBlock& block, size_t rows);
  absl::StatusOr<Encoding> CheckValues(const VectorBlock& block, size_t rows);
  absl::Status CheckRow(std::span<const float> vector);
  absl::Status CheckForRepeatedIds();
  absl::Status FitIfDue();
  absl::Status Publish();
  void OnLinked(Vertex vertex);
  bool GoOn();
  absl::Status Cancellation() const;

  IndexCore& core_;
  const AddOptions& options_;
  ThreadTeam team_;
  std::unique_ptr<Generation> private_;
  const float residual_before_;
  const uint64_t first_automatic_id_;
  std::optional<bool> numbered_;  // Whether the ids are automatic. The first block decides.
  uint64_t unfitted_;
  size_t staged_ = 0;
  size_t linked_ = 0;
  bool relinked_ = false;  // Whether the older vertices have had all their edges made anew.
  bool published_ = false;
  bool stopped_ = false;
};

}  // namespace creg

#endif  // CREG_INDEX_ADDITION_H_
