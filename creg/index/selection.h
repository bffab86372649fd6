#ifndef CREG_INDEX_SELECTION_H_
#define CREG_INDEX_SELECTION_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "creg/index/filter_rule.h"
#include "creg/index/generation.h"
#include "creg/search/range_search.h"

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
        degree_(generation.graph.degree()),
        rule_(filter == nullptr ? nullptr : &FilterRule::Of(*filter)),
        origin_(origin),
        began_(ids_.published()),
        any_hidden_(ids_.any_hidden()) {}

  bool Admits(Vertex vertex) const {
    if (vertex == origin_ || ((vertex >= began_ || any_hidden_) && !IsVisible(vertex)))
      return false;
    return rule_ == nullptr || rule_->Admits(ids_.IdOf(vertex));
  }

  // The distances after which a traversal had better give way to a scan: 0 if it should not start.
  size_t TraversalBudget(size_t k) const;

  // Passes every admitted vertex to `visit`, a batch at a time, and no id twice.
  using BatchVisitor = absl::FunctionRef<void(std::span<const Vertex>)>;
  void ForEachBatch(BatchVisitor visit) const;
  // The same with no vertex that was published after the query began. It tests every vertex.
  void ForEachBatchFromBefore(BatchVisitor visit) const;

  // Scores every admitted vertex, and gives the k nearest, nearest first.
  std::vector<Scored> Scan(absl::FunctionRef<void(const Batch&, float*)> score, size_t k,
                           SearchStats& work) const;

  // The number of published vertices when the query began.
  size_t began() const { return began_; }

 private:
  bool IsVisible(Vertex vertex) const {
    return vertex < ids_.published() && !ids_.IsHiddenAt(vertex, began_) &&
           (origin_ == kNoVertex || ids_.IdOf(vertex) != ids_.IdOf(origin_));
  }
  double ShareAdmitted() const;

  const IdMap& ids_;
  size_t degree_;
  const FilterRule* rule_;
  Vertex origin_;
  size_t began_;
  bool any_hidden_;
};

}  // namespace creg

#endif  // CREG_INDEX_SELECTION_H_
