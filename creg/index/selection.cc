#include "creg/index/selection.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "creg/base/random.h"
#include "creg/search/scan.h"

namespace creg {
namespace {

// This is a rough model of costs, in units of one distance in a traversal. It only picks the faster
// of two right answers; the study `filtered` shows how well.
constexpr double kFilterTestCost = 0.1;
constexpr double kCostOfStraying = 1.5;
// Keeping a frontier of k results costs about as much as scanning k * k / kSquaredKPerRow rows.
constexpr double kSquaredKPerRow = 512;
constexpr size_t kMinScannedK = 8192;

constexpr size_t kRowsPerBatch = 64;

// Gathers rows into batches.
class Batcher {
 public:
  explicit Batcher(Selection::BatchVisitor visit) : visit_(visit) {}
  void Add(Vertex row) {
    rows_[count_++] = row;
    if (count_ == kRowsPerBatch) Flush();
  }
  void Flush() { visit_({rows_.data(), std::exchange(count_, 0)}); }

 private:
  Selection::BatchVisitor visit_;
  std::array<Vertex, kRowsPerBatch> rows_;
  size_t count_ = 0;
};

}  // namespace

// Looking up a filter's ids costs about as much as making it did, and serves all later queries. It
// is done again once a sixteenth of the vertices are newer.
void Selection::ApplyFilter() {
  if (!rule_->lists_admitted()) {
    share_ = SampleShare();
    return;
  }
  admitted_ = rule_->cache->Load(generation_);
  if (admitted_ == nullptr || admitted_->end > began_ || began_ - admitted_->end > began_ / 16) {
    admitted_ = LookUpListed();
    rule_->cache->Store(admitted_);
  }
  share_ = 1.0 * admitted_->vertices.size() / std::max<size_t>(admitted_->end, 1);
}

// It samples until it has seen enough to tell a common id from a rare one.
double Selection::SampleShare() const {
  constexpr size_t kEnough = 8;
  constexpr size_t kMaxSample = 1024;
  Random random(0);
  size_t admitted = 0;
  size_t sampled = 0;
  for (; admitted < kEnough && sampled < std::min(began_, kMaxSample); ++sampled) {
    const Vertex vertex = random.Below(began_);
    admitted +=
        !(any_hidden_ && ids_.IsHiddenAt(vertex, began_)) && rule_->Admits(ids_.IdOf(vertex));
  }
  return 1.0 * admitted / std::max<size_t>(sampled, 1);
}

std::shared_ptr<const AdmittedVertices> Selection::LookUpListed() const {
  auto admitted = std::make_shared<AdmittedVertices>(
      AdmittedVertices{generation_, began_, {}, std::vector<uint64_t>(began_ / 64 + 1)});
  const auto admit = [&](Vertex vertex) {
    admitted->bits[vertex / 64] |= uint64_t{1} << (vertex % 64);
  };
  bool by_id = rule_->listed.size() < began_ / 2;
  for (size_t i = 0; by_id && i < rule_->listed.size(); ++i) {
    const std::optional<Vertex> vertex = ids_.Find(rule_->listed[i]);
    // An id that was replaced a moment ago leads past the vertex that this query may return.
    by_id = !vertex || *vertex < began_;
    if (vertex && by_id) admit(*vertex);
  }
  for (Vertex vertex = 0; !by_id && vertex < began_; ++vertex) {
    if (rule_->Admits(ids_.IdOf(vertex))) admit(vertex);
  }
  for (size_t word = 0; word < admitted->bits.size(); ++word) {
    for (uint64_t bits = admitted->bits[word]; bits != 0; bits &= bits - 1) {
      admitted->vertices.push_back(64 * word + std::countr_zero(bits));
    }
  }
  return admitted;
}

size_t Selection::TraversalBudget(const TraversalPlan& traversal, double row_cost) const {
  const size_t size = began_;
  const size_t k = traversal.rule.k;
  if (size == 0 || (k >= kMinScannedK && 1.0 * k * k > kSquaredKPerRow * size)) return 0;
  const double finding = rule_ == nullptr || admitted_ != nullptr ? 0 : kFilterTestCost * size;
  const double scan = row_cost * share_ * size + finding;
  if (rule_ == nullptr) return traversal.cost >= scan ? 0 : kNoBudget;
  // Where the admitted lie far from the query, a traversal takes much more than expected, and each
  // of its hops finds fewer new vertices. So a scan that costs a little more is the safer choice.
  if (share_ == 0 || kCostOfStraying * traversal.cost >= scan) return 0;
  return static_cast<size_t>(traversal.cost + scan);
}

void Selection::ForEachAdmitted(const auto& visit) const {
  Vertex first_untested = 0;
  if (admitted_ != nullptr) {
    const bool all_visible = !any_hidden_ && origin_ == kNoVertex;
    for (const Vertex vertex : admitted_->vertices) {
      if (all_visible || Admits(vertex)) visit(vertex);
    }
    first_untested = admitted_->end;
  }
  for (Vertex vertex = first_untested; vertex < began_; ++vertex) {
    if (Admits(vertex)) visit(vertex);
  }
}

void Selection::ForEachBatch(BatchVisitor visit) const {
  Batcher batcher(visit);
  ForEachAdmitted([&](Vertex vertex) { batcher.Add(vertex); });
  batcher.Flush();
}

std::span<const Vertex> Selection::List(std::vector<Vertex>& buffer) const {
  if (admitted_ != nullptr && admitted_->end == began_ && !any_hidden_ && origin_ == kNoVertex) {
    return admitted_->vertices;
  }
  buffer.clear();
  ForEachAdmitted([&](Vertex vertex) { buffer.push_back(vertex); });
  return buffer;
}

std::span<const Scored> Selection::Scan(absl::FunctionRef<void(const Batch&, float*)> score,
                                        NearestRows nearest, SearchStats& work) const {
  ForEachAdmitted([&](Vertex vertex) { nearest.Add(vertex, score); });
  const std::span<const Scored> found = nearest.Finish(score);
  work.distance_computations += nearest.scored();
  return found;
}

}  // namespace creg
