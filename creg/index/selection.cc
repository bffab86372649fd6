#include "creg/index/selection.h"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "creg/base/random.h"
#include "creg/search/heap.h"

namespace creg {
namespace {

// This is a rough model of costs, in units of one distance in a traversal. It only picks the faster
// of two right answers; experiments/benchmarks/serving.cc shows how well.
constexpr double kScannedRowCost = 0.6;
constexpr double kFilterTestCost = 0.1;
constexpr double kIdLookupCost = 0.2;
// A traversal takes about this many hops, and one more for every two vertices within its radius.
constexpr double kHopsToArrive = 25;
// Keeping the frontier's list sorted costs as much as scanning k * k / kSquaredKPerRow rows.
constexpr double kSquaredKPerRow = 512;
constexpr size_t kMinScannedK = 8192;

constexpr size_t kRowsPerBatch = 64;

void VisitAdmitted(const Selection& selection, size_t candidates, const auto& candidate,
                   Selection::BatchVisitor visit) {
  std::array<Vertex, kRowsPerBatch> rows;
  size_t count = 0;
  for (size_t i = 0; i < candidates; ++i) {
    const Vertex vertex = rows[count] = candidate(i);
    count += vertex != kNoVertex && selection.Admits(vertex);
    if (count == kRowsPerBatch) visit({rows.data(), std::exchange(count, 0)});
  }
  visit({rows.data(), count});
}

}  // namespace

// It samples until it has seen enough to tell a common id from a rare one.
double Selection::ShareAdmitted() const {
  constexpr size_t kEnough = 8;
  constexpr size_t kMaxSample = 1024;
  // Ids outside the index can make this too high, which the budget then makes up for.
  if (rule_->lists_admitted()) return std::min(1.0, 1.0 * rule_->listed.size() / began_);
  Random random(0);
  size_t admitted = 0;
  size_t sampled = 0;
  for (; admitted < kEnough && sampled < std::min(began_, kMaxSample); ++sampled) {
    const Vertex vertex = random.Below(began_);
    admitted +=
        !(any_hidden_ && ids_.IsHiddenAt(vertex, began_)) && rule_->Admits(ids_.IdOf(vertex));
  }
  return 1.0 * admitted / sampled;
}

size_t Selection::TraversalBudget(size_t k) const {
  const size_t size = began_;
  if (size == 0 || (k >= kMinScannedK && 1.0 * k * k > kSquaredKPerRow * size)) return 0;
  if (rule_ == nullptr) return kNoBudget;
  const double share = ShareAdmitted();
  if (share == 0) return 0;
  const double finding =
      rule_->lists_admitted() ? kIdLookupCost * rule_->listed.size() : kFilterTestCost * size;
  const double scan = kScannedRowCost * share * size + finding;
  const double traversal = degree_ * (kHopsToArrive + k / share / 2);
  // Where the admitted lie far from the query, a traversal takes much more than expected.
  return traversal < scan ? static_cast<size_t>(2 * scan) : 0;
}

void Selection::ForEachBatch(BatchVisitor visit) const {
  if (rule_ == nullptr || !rule_->lists_admitted() || rule_->listed.size() >= began_ / 2) {
    return ForEachBatchFromBefore(visit);
  }
  const auto listed = [&](size_t i) { return ids_.Find(rule_->listed[i]).value_or(kNoVertex); };
  VisitAdmitted(*this, rule_->listed.size(), listed, visit);
}

void Selection::ForEachBatchFromBefore(BatchVisitor visit) const {
  VisitAdmitted(
      *this, began_, [](size_t i) { return static_cast<Vertex>(i); }, visit);
}

std::vector<Scored> Selection::Scan(absl::FunctionRef<void(const Batch&, float*)> score, size_t k,
                                    SearchStats& work) const {
  Heap<std::greater<>> nearest;
  ForEachBatch([&](std::span<const Vertex> rows) {
    std::array<float, kRowsPerBatch> distances;
    const float bound = nearest.size() < k ? kUnbounded : nearest.top().distance();
    score({rows, bound}, distances.data());
    work.distance_computations += rows.size();
    for (size_t i = 0; i < rows.size(); ++i) {
      if (!(distances[i] < bound)) continue;
      const Scored entry(distances[i], rows[i]);
      if (nearest.size() < k) {
        nearest.Push(entry);
      } else if (entry < nearest.top()) {
        nearest.ReplaceTop(entry);
      }
    }
  });
  std::sort(nearest.entries().begin(), nearest.entries().end());
  return std::move(nearest.entries());
}

}  // namespace creg
