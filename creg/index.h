#ifndef CREG_INDEX_H_
#define CREG_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "creg/filter.h"
#include "creg/options.h"

namespace creg {

struct IndexData;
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

// An index that can only be searched. It keeps no edge weights, which halves the graph's memory.
// Every method is safe from many threads.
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
  // unless they scan.
  absl::Status Search(std::span<const float> query, const SearchOptions& options,
                      std::vector<Neighbor>& results) const;
  absl::Status Explore(uint64_t id, const SearchOptions& options,
                       std::vector<Neighbor>& results) const;

  // Takes eps, which counts as 0 if it is less, a copy of the filter, and `stats`, which each page
  // fills. It has no use for k and the limit on distances.
  absl::StatusOr<Explorer> ExploreInPages(uint64_t id, const SearchOptions& options = {}) const;

  bool Contains(uint64_t id) const;
  size_t size() const;
  const IndexOptions& options() const;

 private:
  friend class Index;
  friend struct IndexAccess;
  explicit ReadOnlyIndex(std::unique_ptr<IndexData> data);

  std::unique_ptr<IndexData> data_;
};

struct AddOptions {
  // Up to kMaxThreads. The same calls with the same number give the same index.
  size_t threads = 1;

  // Called often, on the calling thread, with how many of the batch are in the index. If it returns
  // false, the call ends as cancelled, and keeps those: not the first rows, but Contains() tells.
  // It may search the index, and must not throw.
  std::function<bool(size_t added)> progress = nullptr;
};

struct GraphStats {
  bool regular = false;    // Each vertex has min(degree, size - 1) distinct other neighbours.
  bool symmetric = false;  // Each edge is stored at both ends, with one weight.
  bool connected = false;
  bool weights_are_distances = false;
  double average_neighbor_distance = 0;  // Refinement lowers it.
  uint64_t refine_iterations = 0;        // So far.
};

// A continuously refining Exploration Graph. Any number of threads may search and explore it while
// others add, remove, refine or save; those take turns. A call that fails leaves the index
// unchanged.
class Index : private ReadOnlyIndex {
 public:
  static absl::StatusOr<Index> Create(const IndexOptions& options);
  static absl::StatusOr<Index> Load(const std::string& path, const LoadOptions& options = {});

  // Copies the vector. The id is the caller's own, and must not be in use.
  absl::Status Add(uint64_t id, std::span<const float> vector);

  // `vectors` holds one row per id, back to back.
  absl::Status AddBatch(std::span<const uint64_t> ids, std::span<const float> vectors,
                        const AddOptions& options = {});

  // The vector's memory goes to the next one added. No search that starts after the call returns
  // it.
  absl::Status Remove(uint64_t id);
  absl::Status RemoveBatch(std::span<const uint64_t> ids);

  // Shortens edges, which speeds up search. One iteration treats one vertex; size() of them
  // is a good start. Returns how many edges were improved.
  size_t Refine(size_t iterations);

  using ReadOnlyIndex::Contains;
  using ReadOnlyIndex::Explore;
  using ReadOnlyIndex::ExploreInPages;
  using ReadOnlyIndex::options;
  using ReadOnlyIndex::Search;
  using ReadOnlyIndex::size;

  // Atomic: `path` holds either its previous content or the whole index.
  absl::Status Save(const std::string& path) const;

  // Frees the edge weights, while no other thread uses the index:
  //  ReadOnlyIndex frozen = std::move(index).Freeze();
  ReadOnlyIndex Freeze() &&;

  // Visits every edge.
  GraphStats Stats() const;

  // The share of edges that lead to a true nearest neighbour. Scans the index `sample` times.
  double GraphQuality(size_t sample = 100) const;

 private:
  friend struct IndexAccess;
  explicit Index(std::unique_ptr<IndexData> data);
};

}  // namespace creg

#endif  // CREG_INDEX_H_
