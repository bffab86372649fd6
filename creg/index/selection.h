#ifndef CREG_INDEX_SELECTION_H_
#define CREG_INDEX_SELECTION_H_

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "creg/index/effort.h"
#include "creg/index/filter_rule.h"
#include "creg/index/generation.h"
#include "creg/search/range_search.h"
#include "creg/search/scan.h"

namespace creg {

// The vertices that one query may return.
//
// A vertex that is replaced after the query began stays admitted, and so is its successor once that
// is published. A traversal thus finds at least one of the two, and may find both.
class Selection : public Observer {
 public:
  // `origin` is the vertex that is being explored, or kNoVertex.
  Selection(const Generation& generation, const Filter* filter, Vertex origin)
      : ids_(generation.ids),
        generation_(generation.serial),
        rule_(filter == nullptr ? nullptr : &FilterRule::Of(*filter)),
        origin_(origin),
        began_(ids_.published()),
        any_hidden_(ids_.any_hidden()) {
    if (rule_ != nullptr) ApplyFilter();
  }

  bool Admits(Vertex vertex) const {
    if (vertex == origin_ || ((vertex >= began_ || any_hidden_) && !IsVisible(vertex)))
      return false;
    if (rule_ == nullptr) return true;
    return admitted_ != nullptr && vertex < admitted_->end ? admitted_->Contains(vertex)
                                                           : rule_->Admits(ids_.IdOf(vertex));
  }

  // About which share of the vectors is admitted.
  double share() const { return share_; }

  // The distances after which a traversal had better give way to a scan: 0 if it should not start.
  // A row of the scan costs `row_cost` of those distances.
  size_t TraversalBudget(const TraversalPlan& traversal, double row_cost) const;

  // Passes every admitted vertex from before the query began to `visit`, a batch at a time.
  using BatchVisitor = absl::FunctionRef<void(std::span<const Vertex>)>;
  void ForEachBatch(BatchVisitor visit) const;

  // The same vertices all at once. They lie in `buffer`, unless the filter has them at hand.
  std::span<const Vertex> List(std::vector<Vertex>& buffer) const;

  // Scores every admitted vertex, and gives those that `nearest` keeps, nearest first.
  std::span<const Scored> Scan(absl::FunctionRef<void(const Batch&, float*)> score,
                               NearestRows nearest, SearchStats& work) const;

  // The number of published vertices when the query began.
  size_t began() const { return began_; }

 private:
  bool IsVisible(Vertex vertex) const {
    return vertex < ids_.published() && !ids_.IsHiddenAt(vertex, began_) &&
           (origin_ == kNoVertex || ids_.IdOf(vertex) != ids_.IdOf(origin_));
  }
  void ApplyFilter();
  double SampleShare() const;
  std::shared_ptr<const AdmittedVertices> LookUpListed() const;
  void ForEachAdmitted(const auto& visit) const;

  const IdMap& ids_;
  uint64_t generation_;
  const FilterRule* rule_;
  Vertex origin_;
  size_t began_;
  bool any_hidden_;
  double share_ = 1;
  std::shared_ptr<const AdmittedVertices> admitted_;  // If the filter's cache has them.
};

}  // namespace creg

#endif  // CREG_INDEX_SELECTION_H_
