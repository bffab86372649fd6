#include "creg/internal/selection.h"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "creg/base/random.h"
#include "creg/search/heap.h"

namespace creg {
namespace {

// Costs in a scan, as shares of a distance in a traversal.
constexpr double kScannedRowCost = 0.6;
constexpr double kFilterTestCost = 0.1;
constexpr double kIdLookupCost = 0.2;
// A traversal takes about this many hops, and one more for every two vertices within its radius.
constexpr double kHopsToArrive = 25;
// The frontier's sorted list takes time in k squared: this many k squared equal one scanned row.
constexpr double kSquaredKPerRow = 512;
constexpr size_t kMinScannedK = 8192;

constexpr size_t kRowsPerScan = 64;

// Samples until it has seen enough to tell a common id from a rare one.
double ShareAdmitted(const IndexData& data, const FilterRule& rule, size_t size) {
  constexpr size_t kEnough = 8;
  constexpr size_t kMaxSample = 1024;
  // Ids outside the index can make this too high, which the budget then makes up for.
  if (rule.kind == FilterRule::Kind::kOnly) return std::min(1.0, 1.0 * rule.ids.size() / size);
  Random random(0);
  size_t admitted = 0;
  size_t sampled = 0;
  for (; admitted < kEnough && sampled < std::min(size, kMaxSample); ++sampled) {
    admitted += rule.Admits(data.ids.IdOf(random.Below(size)));
  }
  return 1.0 * admitted / sampled;
}

}  // namespace

size_t Selection::TraversalBudget(size_t k) const {
  const size_t size = data.graph.size();
  if (size == 0 || (k >= kMinScannedK && 1.0 * k * k > kSquaredKPerRow * size)) return 0;
  if (rule == nullptr) return SearchLimits{}.max_distances;
  const double share = ShareAdmitted(data, *rule, size);
  if (share == 0) return 0;
  const double scan = kScannedRowCost * share * size + (rule->kind == FilterRule::Kind::kOnly
                                                            ? kIdLookupCost * rule->ids.size()
                                                            : kFilterTestCost * size);
  const double traversal = data.graph.degree() * (kHopsToArrive + k / share / 2);
  // Where the admitted lie far from the query, a traversal takes much more than expected.
  return traversal < scan ? static_cast<size_t>(2 * scan) : 0;
}

std::vector<Scored> Selection::Scan(const Query& query, size_t k, SearchStats& work) const {
  Heap<std::greater<>> nearest;
  std::array<Vertex, kRowsPerScan> rows;
  size_t count = 0;
  const auto score_rows = [&] {
    std::array<float, kRowsPerScan> distances;
    const float bound = nearest.size() < k ? kUnbounded : nearest.top().distance();
    data.space.Score(query, {{rows.data(), count}, bound}, distances.data());
    for (size_t i = 0; i < count; ++i) {
      if (!(distances[i] < bound)) continue;
      const Scored entry(distances[i], rows[i]);
      if (nearest.size() < k) {
        nearest.Push(entry);
      } else if (entry < nearest.top()) {
        nearest.ReplaceTop(entry);
      }
    }
    work.distance_computations += std::exchange(count, 0);
  };
  const auto consider = [&](Vertex vertex) {
    rows[count] = vertex;
    count += Admits(vertex);
    if (count == kRowsPerScan) score_rows();
  };

  const size_t size = data.graph.size();
  if (rule != nullptr && rule->kind == FilterRule::Kind::kOnly && rule->listed.size() < size / 2) {
    for (const uint64_t id : rule->listed) {
      const Vertex vertex = data.ids.Find(id).value_or(kNobody);
      if (vertex < size) consider(vertex);
    }
  } else {
    for (Vertex vertex = 0; vertex < size; ++vertex) consider(vertex);
  }
  score_rows();
  std::sort(nearest.entries().begin(), nearest.entries().end());
  return std::move(nearest.entries());
}

}  // namespace creg
