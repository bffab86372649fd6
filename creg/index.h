#ifndef CREG_INDEX_H_
#define CREG_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "creg/filter.h"
#include "creg/options.h"
#include "creg/vectors.h"

namespace creg {

struct IndexCore;
class Pager;

// An exploration that is read page by page. It serves one thread at a time, and must not outlive
// its index, which may change between two pages.
class Explorer {
 public:
  Explorer(Explorer&&) noexcept;
  Explorer& operator=(Explorer&&) noexcept;
  ~Explorer();

  // The k nearest vectors found that no earlier page had, or all that are left, nearest first.
  // Fails while the id that it started from is not in the index.
  absl::StatusOr<std::vector<Neighbor>> Next(size_t k);

 private:
  friend class ReadOnlyIndex;
  explicit Explorer(std::unique_ptr<Pager> pager);

  std::unique_ptr<Pager> pager_;
};

// The nearest neighbours of every stored vector.
struct KnnGraph {
  std::vector<uint64_t> ids;                     // In rising order.
  std::vector<std::vector<Neighbor>> neighbors;  // One list for each id, nearest first.
};

// The form that an index has taken, and the memory that its tables use.
struct StorageStats {
  std::string stored_as;   // "float32", "float16", "int8", "uint8" or "bits".
  uint32_t code_bits = 0;  // Of the lossy codes that searches run on: 2 to 8, or 0 without any.
  bool vectors_on_disk = false;
  bool mapped = false;  // The bytes below then lie in the file, and processes share them.
  size_t removed = 0;   // So many removed vectors still take memory. Index::Compact() frees it.

  size_t vector_bytes = 0;
  size_t code_bytes = 0;
  size_t graph_bytes = 0;
  size_t id_bytes = 0;
  size_t total_bytes = 0;

  bool lifted = false;        // Whether the graph is built in Geometry::kLifted.
  size_t learnt_entries = 0;  // Every search scores these, beside IndexOptions::entry_vertices.
};

// An index that can only be searched. It keeps no edge weights, which halves the graph's memory.
// Every method is safe from many threads, and none takes a lock.
class ReadOnlyIndex {
 public:
  // Reads a file written by Index::Save(); the metric and settings come from it.
  static absl::StatusOr<ReadOnlyIndex> Load(const std::string& path,
                                            const LoadOptions& options = {});

  ReadOnlyIndex(ReadOnlyIndex&&) noexcept;
  ReadOnlyIndex& operator=(ReadOnlyIndex&&) noexcept;
  ~ReadOnlyIndex();

  // The k nearest vectors found, or all there are, nearest first.
  absl::StatusOr<std::vector<Neighbor>> Search(std::span<const float> query,
                                               const SearchOptions& options = {}) const;

  // The same for a stored vector, which is not among its own results.
  absl::StatusOr<std::vector<Neighbor>> Explore(uint64_t id,
                                                const SearchOptions& options = {}) const;

  // These replace the content of `results`. Given the same vector again, they allocate nothing,
  // except when a filter first meets the index.
  absl::Status Search(std::span<const float> query, const SearchOptions& options,
                      std::vector<Neighbor>& results) const;
  absl::Status Explore(uint64_t id, const SearchOptions& options,
                       std::vector<Neighbor>& results) const;

  // These give a list for each query, as the calls above would. An error names its row.
  absl::StatusOr<std::vector<std::vector<Neighbor>>> SearchBatch(
      const Vectors& queries, const SearchOptions& options = {},
      const BatchOptions& batch = {}) const;
  absl::StatusOr<std::vector<std::vector<Neighbor>>> ExploreBatch(
      std::span<const uint64_t> ids, const SearchOptions& options = {},
      const BatchOptions& batch = {}) const;

  // All vectors found at a distance of at most `radius`, nearest first. The radius is in the
  // metric's own terms, so under L2 it is squared. It has no use for k.
  absl::StatusOr<std::vector<Neighbor>> SearchRadius(std::span<const float> query, float radius,
                                                     const SearchOptions& options = {}) const;

  // Explores from every vector that is in the index when the call begins.
  absl::StatusOr<KnnGraph> BuildKnnGraph(const SearchOptions& options = {},
                                         const BatchOptions& batch = {}) const;

  // Takes `recall` or eps, which counts as 0 if it is less, a copy of the filter, `exact`, and
  // `stats`, which each page fills. It has no use for the other options.
  absl::StatusOr<Explorer> ExploreInPages(uint64_t id, const SearchOptions& options = {}) const;

  // The vector as it was added, up to the rounding of its dtype, and of its length under cosine.
  // A cosine index from a file of format 1 or 2 has no lengths, and gives unit vectors.
  absl::StatusOr<std::vector<float>> Get(uint64_t id) const;

  // The ids in the index, in rising order.
  std::vector<uint64_t> Ids() const;

  // The ids at the other ends of a vector's edges. Beside a writer they may be slightly out of
  // date.
  absl::StatusOr<std::vector<uint64_t>> AdjacentIds(uint64_t id) const;

  bool Contains(uint64_t id) const;
  size_t size() const;
  const IndexOptions& options() const;
  StorageStats Storage() const;

 private:
  friend class Index;
  explicit ReadOnlyIndex(std::unique_ptr<IndexCore> core);

  std::unique_ptr<IndexCore> core_;
};

struct GraphStats {
  bool regular = false;    // Each vertex has min(degree, size - 1) distinct other neighbours.
  bool symmetric = false;  // Each edge is stored at both ends, with one weight.
  bool connected = false;
  bool weights_are_distances = false;
  double average_neighbor_distance = 0;  // Refinement lowers it.
  uint64_t refine_iterations = 0;        // So far.
};

// A continuously refining Exploration Graph. Any number of threads may query it while others add,
// remove, refine or save. Those take turns; a query waits for nobody.
//
// A call that fails leaves the index unchanged. Only one that its progress function cancels keeps
// the work done so far, and its error says how much that is.
//
// A forked child can always query its copy. It can change and save it too, unless another thread
// was doing so at the fork; those calls then fail.
class Index : private ReadOnlyIndex {
 public:
  // Takes the bytes of a file, in pieces.
  using Sink = std::function<absl::Status(std::string_view bytes)>;
  // Names the neighbours of a vector by their rows in the stream. They last until the next call.
  using NeighborSource = std::function<std::span<const uint32_t>(size_t row)>;

  static absl::StatusOr<Index> Create(const IndexOptions& options);
  static absl::StatusOr<Index> Load(const std::string& path, const LoadOptions& options = {});

  // Takes over a graph that was built elsewhere, edge for edge. It must be regular, symmetric and
  // connected. All vectors are read before the first neighbours are asked for.
  static absl::StatusOr<Index> FromGraph(const IndexOptions& options, const VectorSource& vectors,
                                         const NeighborSource& neighbors);

  // Copies the vector. The id is the caller's own, and must not be in use.
  absl::Status Add(uint64_t id, std::span<const float> vector);

  // `vectors` holds one row per id, back to back. See AddOptions::replace for ids that are in use.
  absl::Status AddBatch(std::span<const uint64_t> ids, std::span<const float> vectors,
                        const AddOptions& options = {});

  // These take vectors of any type. The second adds a whole stream as one batch, so the caller need
  // never hold more than a block. Rows without ids are numbered on from the id that is returned.
  absl::StatusOr<uint64_t> AddBlock(const VectorBlock& block, const AddOptions& options = {});
  absl::StatusOr<uint64_t> AddFrom(const VectorSource& source, const AddOptions& options = {});

  // No search that starts after the call returns a removed vector, and no file saved after it holds
  // one. Their memory is freed once they are a third of all, or by Compact().
  absl::Status Remove(uint64_t id);
  absl::Status RemoveBatch(std::span<const uint64_t> ids);

  // Gives the memory of removed vectors back to the system, by copying the others. If a query
  // is still at work on the old copy about 10 ms later, the next change or save frees that instead.
  absl::Status Compact();

  // Shortens edges, which speeds up search. One iteration treats one vertex; size() of them is a
  // good start. Both return how many edges were improved. Refine() returns 0 where RefineWith()
  // would return an error.
  size_t Refine(size_t iterations);
  absl::StatusOr<size_t> RefineWith(const RefineOptions& options);

  // Measures which effort gives which recall, for SearchOptions::recall. The index does so by
  // itself after enough change, but quickly, and with stored vectors as queries. Call this if yours
  // are unlike those. It scans the index once for each query.
  absl::Status Calibrate(const CalibrateOptions& options = {});

  using ReadOnlyIndex::AdjacentIds;
  using ReadOnlyIndex::BuildKnnGraph;
  using ReadOnlyIndex::Contains;
  using ReadOnlyIndex::Explore;
  using ReadOnlyIndex::ExploreBatch;
  using ReadOnlyIndex::ExploreInPages;
  using ReadOnlyIndex::Get;
  using ReadOnlyIndex::Ids;
  using ReadOnlyIndex::options;
  using ReadOnlyIndex::Search;
  using ReadOnlyIndex::SearchBatch;
  using ReadOnlyIndex::SearchRadius;
  using ReadOnlyIndex::size;
  using ReadOnlyIndex::Storage;

  // Lets code that only queries take both kinds of index.
  const ReadOnlyIndex& AsReadOnly() const { return *this; }

  // It is above every id that the index has ever had, and survives a save.
  uint64_t next_id() const;
  uint64_t refine_iterations() const;

  // Atomic: `path` holds either its previous content or the whole index.
  absl::Status Save(const std::string& path) const;
  // Gives the same bytes to `sink`, and ends with the first error that it returns.
  absl::Status SaveTo(const Sink& sink) const;

  // Frees the edge weights, while no other thread uses the index:
  //  ReadOnlyIndex frozen = std::move(index).Freeze();
  ReadOnlyIndex Freeze() &&;

  // Visits every edge.
  GraphStats Stats() const;

  // The share of edges that lead to a true nearest neighbour. Scans the index `sample` times.
  double GraphQuality(size_t sample = 100) const;

 private:
  explicit Index(std::unique_ptr<IndexCore> core);
};

}  // namespace creg

#endif  // CREG_INDEX_H_
