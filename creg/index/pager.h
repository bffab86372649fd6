#ifndef CREG_INDEX_PAGER_H_
#define CREG_INDEX_PAGER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "creg/index/index_core.h"
#include "creg/index/selection.h"
#include "creg/search/exact_scorer.h"
#include "creg/search/heap.h"

namespace creg {

// An exploration that goes on from page to page. It is Algorithm 1 with nothing thrown away: both S
// and R are heaps that outlast the page, so a page costs time for what it adds and takes alone.
//
// Invariant, while `resumable_` is set: each vertex that has been scored in that generation was
// scored once. It is in `unexpanded_` until it is expanded, and in `unreturned_` until it is
// returned or turned down.
class Pager {
 public:
  Pager(const IndexCore& core, uint64_t id, const SearchOptions& options);

  absl::StatusOr<std::vector<Neighbor>> Next(size_t k);

 private:
  // What one page works with.
  struct Page {
    const Generation& generation;
    const Selection& selection;
    absl::FunctionRef<void(const Batch&, float*)> score;
    size_t wanted;
    TraversalPlan traversal;
    Heap<std::greater<>> nearest = {};  // The `wanted` nearest by `score`, once traversed.
    SearchStats work = {};
  };

  struct Position {
    uint64_t generation;
    Vertex origin;
    bool operator==(const Position&) const = default;
  };

  void Restart(Vertex origin, Page& page);
  void ScoreVerticesAddedSince(Page& page);
  void Traverse(Page& page);
  std::vector<Scored> TraverseAndRerank(size_t k, const ExactScorer& exact, Page& page);
  void Scan(Page& page);
  void Score(std::span<const Vertex> vertices, Page& page);
  void TakeNearest(Page& page);

  const IndexCore& core_;
  uint64_t id_;
  SearchOptions options_;
  std::optional<Filter> filter_;
  absl::flat_hash_set<uint64_t> returned_;

  std::optional<Position> resumable_;
  size_t published_ = 0;  // Vertices from here on came after the last page began.
  bool scanned_ = false;
  VisitedSet visited_;
  Heap<std::less<>> unexpanded_;
  Heap<std::less<>> unreturned_;

  // With the vectors on disk, those two heaps hold estimates. A vertex then moves from unreturned_
  // to here, with its exact distance, before it is returned.
  Heap<std::less<>> reranked_;
  float last_estimate_ = 0;  // The highest of the last that moved.
  float largest_error_ = 0;

  QueryBuffer query_;
  QueryBuffer coded_query_;
  std::vector<Vertex> batch_;
  std::vector<float> distances_;
};

}  // namespace creg

#endif  // CREG_INDEX_PAGER_H_
