// The serial scan: every distance, one query at a time.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

#include "baselines/algorithm.h"
#include "baselines/graph/index_file.h"
#include "creg/base/status_macros.h"
#include "creg/search/heap.h"

namespace creg::baselines {
namespace {

class Scan : public Algorithm {
 public:
  explicit Scan(const Problem& problem)
      : problem_(problem), space_(problem.base.dimension(), problem.metric) {}

  absl::Status Build(BuildContext& /*context*/) override {
    CREG_ASSIGN_OR_RETURN(space_, problem_.base.ToSpace(problem_.metric));
    return absl::OkStatus();
  }

  absl::Status Save(const std::string& path) const override {
    CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
    CREG_RETURN_IF_ERROR(WriteSpace(space_, file));
    return file.Commit();
  }

  absl::Status Load(const std::string& path) override {
    CREG_ASSIGN_OR_RETURN(IndexReader reader, IndexReader::Open(path));
    CREG_ASSIGN_OR_RETURN(space_, ReadSpace(problem_, reader));
    return absl::OkStatus();
  }

  void SetEffort(double effort) override { fraction_ = effort; }

  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override {
    const size_t wanted = std::llround(fraction_ * space_.size());
    const size_t count = std::min(std::max(wanted, ids.size()), space_.size());
    KeepNearest(space_.PrepareQuery(query, query_buffer_), count, ids.size());
    std::sort(nearest_.entries().begin(), nearest_.entries().end());
    std::ranges::transform(nearest_.entries(), ids.begin(), &Scored::vertex);
    if (stats != nullptr) *stats = {.distance_computations = count};
  }

 private:
  static constexpr size_t kBatch = 32;

  // Leaves the k nearest of the first `count` rows in nearest_.
  void KeepNearest(const Query& query, size_t count, size_t k) {
    nearest_.clear();
    float bound = kUnbounded;
    std::array<Vertex, kBatch> rows;
    std::array<float, kBatch> distances;
    for (size_t first = 0; first < count; first += kBatch) {
      const size_t batch = std::min(kBatch, count - first);
      std::iota(rows.begin(), rows.end(), first);
      space_.Score(query, {rows.data(), batch}, bound, distances.data());
      for (size_t i = 0; i < batch; ++i) {
        if (distances[i] >= bound) continue;
        if (nearest_.size() < k) {
          nearest_.Push({distances[i], rows[i]});
        } else {
          nearest_.ReplaceTop({distances[i], rows[i]});
        }
        if (nearest_.size() == k) bound = nearest_.top().distance();
      }
    }
  }

  Problem problem_;
  Space space_;
  double fraction_ = 1;
  QueryBuffer query_buffer_;
  Heap<std::greater<>> nearest_;
};

std::vector<double> Hundredths(size_t /*k*/, size_t /*base_count*/) {
  std::vector<double> fractions;
  for (int percent = 1; percent <= 100; ++percent) fractions.push_back(percent / 100.0);
  return fractions;
}

const bool kRegistered = Register({
    .name = "scan",
    .summary = "serial scan on crEG's kernels; exact when it reads the whole base",
    .metrics = {Metric::kL2, Metric::kCosine, Metric::kInnerProduct, Metric::kHamming},
    .knob = {{"fraction", 1.0, "share of the base to read, from its start; at least k rows", 0, 1},
             Hundredths},
    .create = [](const Problem& problem) { return std::make_unique<Scan>(problem); },
});

}  // namespace
}  // namespace creg::baselines
