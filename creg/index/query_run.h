#ifndef CREG_INDEX_QUERY_RUN_H_
#define CREG_INDEX_QUERY_RUN_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/index/generation.h"
#include "creg/index/selection.h"
#include "creg/options.h"
#include "creg/search/exact_scorer.h"
#include "creg/search/scratch.h"

namespace creg {

// One query, from its seeds to its results. It traverses the graph, and scans where that is faster
// or where the traversal falls short.
class QueryRun {
 public:
  struct Setup {
    const Generation& generation;  // The caller keeps it pinned.
    const IndexOptions& settings;
    const SearchOptions& options;
    bool interleaved = false;  // As in TraversalOptions.
  };

  // `origin` is the vertex to explore, or kNoVertex for a search.
  QueryRun(const Setup& setup, Vertex origin);

  // Checks the input. A search copies its query, and an exploration has none.
  absl::Status Begin(std::span<const float> query = {});

  // After a successful Begin(), Step() may be called until it gives false. Finish() does all that
  // is left, and replaces the content of `results`.
  bool Step();
  absl::Status Finish(std::vector<Neighbor>& results);

  const SearchStats& work() const { return work_; }

 private:
  absl::Status ChooseSeeds();
  void Plan();
  void Find(std::vector<Neighbor>& results);
  std::span<const Scored> Traverse(const StoppingRule& rule);
  std::span<const Scored> Scan();
  std::span<const Scored> RerankFromDisk(const StoppingRule& rule, const auto& find);
  void Deliver(std::span<const Scored> found, std::vector<Neighbor>& results) const;

  const Generation& generation_;
  const IndexOptions& settings_;
  const SearchOptions& options_;
  const Scratch scratch_;
  const Selection selection_;
  const Vertex origin_;
  Query query_ = nullptr;
  std::optional<ExactScorer> exact_;
  TraversalOptions traversal_;
  std::optional<StoppingRule> rule_;  // Without one, every vector is scored exactly.
  bool traversing_ = false;           // The searcher has begun, and has not finished.
  SearchStats work_;
};

absl::Status CheckSearchOptions(const SearchOptions& options);

}  // namespace creg

#endif  // CREG_INDEX_QUERY_RUN_H_
