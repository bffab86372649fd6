#ifndef CREG_INDEX_GENERATION_H_
#define CREG_INDEX_GENERATION_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/published.h"
#include "creg/graph/graph.h"
#include "creg/index/id_map.h"
#include "creg/options.h"
#include "creg/quantiser/quantiser.h"
#include "creg/search/searcher.h"
#include "creg/tuning/calibration.h"
#include "creg/vector_store/space.h"

namespace creg {

// All that decides which tables an index has, and what their bytes mean.
struct Form {
  Layout layout;
  float residual = 0;  // See VectorStore.
  CodeShape codes = {};
};

// The tables of an index, in one form and one numbering of the vertices.
//
// A generation starts private, and anything may then be done to it. Open() ends that, and it can be
// published to queries.
//
// Invariant, from then on: no table moves, and no vector, code or id of a vertex changes. Rows are
// only appended, up to the graph's capacity, and edges relinked. A removal leaves a gap. Whatever
// else is needed is done to a private copy, which then takes this generation's place.
//
// Rows from graph.size() on are staged: they have a vector and an id, and wait for their vertices.
struct Generation {
  Generation(const IndexOptions& options, const Form& form);

  Form form() const;
  StoredVectors vectors() const { return {space, quantiser ? &*quantiser : nullptr}; }

  // Lists the tables in the order of an index file. Only the writer may.
  std::vector<NamedTable> Tables();

  // Sets the number of rows, the staged ones included. New rows are then to be written.
  absl::Status ResizeRows(size_t rows);

  // The number that each vertex would have without the gaps.
  std::vector<Vertex> NumbersWithoutGaps() const;

  // Calls visit(begin, end) for each longest stretch of the first `rows` rows that has no gap.
  void ForEachStretch(size_t rows, absl::FunctionRef<void(size_t, size_t)> visit) const;

  // Makes a private copy. It keeps the order of the rows, and the staged ones, but not the gaps.
  absl::StatusOr<std::unique_ptr<Generation>> CopyWithoutGaps(const IndexOptions& options);

  // Moves row order[i] to first + i. `first` is that of the staged rows, or in a private generation
  // it may be 0, to sort all vertices.
  void Permute(size_t first, std::span<const Vertex> order, ThreadTeam& team);

  // Ends the private life. A generation that has weights takes addresses to grow into.
  absl::Status Open();

  Space space;
  std::optional<Quantiser> quantiser;
  Graph graph;
  IdMap ids;
  // The writer may replace it at any time. It has no probes until the index is first calibrated.
  Published<Calibration> calibration{std::make_unique<Calibration>()};
  std::atomic<size_t> changes_since_calibration = 0;
  bool mapped = false;
  uint64_t serial;  // No two generations of a process have the same.
};

}  // namespace creg

#endif  // CREG_INDEX_GENERATION_H_
