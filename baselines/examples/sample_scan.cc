// A whole baseline: it scores every `step`-th vector, and so needs no index file.

#include <algorithm>

#include "baselines/algorithm.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {
namespace {

class SampleScan : public Algorithm {
 public:
  explicit SampleScan(const Problem& problem) : problem_(problem) {}
  absl::Status Build(BuildContext&) override { return absl::OkStatus(); }
  absl::Status Save(const std::string& to) const override { return WriteFileAtomically(to, ""); }
  absl::Status Load(const std::string&) override {
    CREG_ASSIGN_OR_RETURN(space_, problem_.base.ToSpace(problem_.metric));
    return absl::OkStatus();
  }
  void SetEffort(double step) override { step_ = static_cast<size_t>(step); }
  void Search(std::span<const float> vector, std::span<int64_t> ids, SearchStats*) override {
    const Query query = space_->PrepareQuery(vector, buffer_);
    std::vector<std::pair<float, int64_t>> seen;
    for (size_t row = 0; row < space_->size(); row += step_) {
      seen.emplace_back(space_->Distance(query, row), row);
    }
    std::ranges::sort(seen);
    for (size_t i = 0; i < std::min(ids.size(), seen.size()); ++i) ids[i] = seen[i].second;
  }

 private:
  Problem problem_;
  std::optional<Space> space_;
  QueryBuffer buffer_;
  size_t step_ = 1;
};

const bool kRegistered = Register({
    .name = "sample-scan",
    .summary = "scores every step-th vector",
    .knob = {{"step", 1, "rows from one scored vector to the next", 1},
             [](size_t, size_t) {
               return std::vector<double>{8, 4, 2, 1};
             }},
    .create = [](const Problem& problem) { return std::make_unique<SampleScan>(problem); },
});

}  // namespace
}  // namespace creg::baselines
