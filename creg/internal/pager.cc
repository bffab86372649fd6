#include "creg/internal/pager.h"

#include <algorithm>
#include <utility>

#include "creg/internal/queries.h"

namespace creg {

Pager::Pager(const IndexData& data, uint64_t id, const SearchOptions& options)
    : data_(data), id_(id), options_(options) {
  if (options.filter != nullptr) filter_ = *options.filter;
  // Then a page's results have all been expanded, and can be forgotten.
  options_.eps = std::max(options.eps, 0.0f);
}

absl::StatusOr<std::vector<Neighbor>> Pager::Next(size_t k) {
  const ReaderGate::Entry entry(data_.gate);
  CREG_ASSIGN_OR_RETURN(const Vertex origin, data_.VertexOf(id_));
  CREG_ASSIGN_OR_RETURN(SearchLimits limits, LimitsOf(data_, options_));
  Selection selection(data_, filter_ ? &*filter_ : nullptr, origin);
  selection.returned = &returned_;
  const Query query = data_.space.QueryOf(origin, query_);

  SearchStats work;
  std::span<const Scored> found;
  limits.k = k;
  limits.max_distances = k == 0 ? 0 : selection.TraversalBudget(k);
  if (limits.max_distances > 0) {
    found = Traverse(selection, query, limits);
    work = {search_.distance_computations(), search_.hops()};
  }
  std::vector<Scored> scanned;
  if (k > 0 && (work.distance_computations >= limits.max_distances || found.size() < k)) {
    found = scanned = selection.Scan(query, k, work);
    valid_at_.reset();
  }

  std::vector<Neighbor> page;
  for (const Scored one : found) {
    page.push_back({data_.ids.IdOf(one.vertex()), one.distance()});
    returned_.insert(page.back().id);
  }
  if (!found.empty()) {
    const float last = found.back().distance();
    // The filter is not asked: if it threw now, the page would be lost.
    std::erase_if(known_, [&](Scored one) {
      return one.distance() < last ||
             (one.distance() == last && returned_.contains(data_.ids.IdOf(one.vertex())));
    });
  }
  if (options_.stats != nullptr) *options_.stats = work;
  return page;
}

std::span<const Scored> Pager::Traverse(const Selection& selection, const Query& query,
                                        const SearchLimits& limits) {
  // Unset meanwhile, in case a filter throws.
  const bool resuming = std::exchange(valid_at_, std::nullopt) == data_.gate.closures();
  if (!resuming) known_.clear();
  const auto score = [&](Batch batch, float* out) {
    batch.bound = kUnbounded;
    data_.space.Score(query, batch, out);
    for (const Vertex vertex : batch.rows) known_.emplace_back(*out++, vertex);
  };
  const std::span<const Scored> found =
      resuming ? search_.Resume(data_.graph, score, known_, limits, selection)
               : search_.Run(data_.graph, score, {&selection.origin, 1}, limits, selection);
  valid_at_ = data_.gate.closures();
  return found;
}

}  // namespace creg
