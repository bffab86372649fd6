// A worker of the type "command" for honesty.py: crEG, slowed down by a known share.

#include <memory>

#include "baselines/algorithm.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {
namespace {

class SlowedCreg final : public Algorithm {
 public:
  explicit SlowedCreg(const Problem& problem) : slowdown_(problem.parameters.Real("slowdown")) {
    const AlgorithmType& type = RegisteredTypes().at("creg");
    Parameters parameters(type.build);
    parameters.Set("extend_eps", 0.0);
    creg_ = type.create({problem.base, problem.metric, problem.seed, parameters});
  }

  absl::Status Build(BuildContext& context) override { return creg_->Build(context); }
  absl::Status Save(const std::string& path) const override { return creg_->Save(path); }
  absl::Status Load(const std::string& path) override { return creg_->Load(path); }
  void SetEffort(double eps) override { creg_->SetEffort(eps); }

  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override {
    const Stopwatch watch;
    creg_->Search(query, ids, stats);
    const double end = watch.seconds() * (1 + slowdown_);
    while (watch.seconds() < end) {
    }
    Fail(creg_->status());
  }

 private:
  double slowdown_;
  std::unique_ptr<Algorithm> creg_;
};

const bool kRegistered = Register({
    .name = "command",
    .summary = "crEG, slowed down",
    .build = {{"slowdown", 0.0, "each search spins for this share of its own time"}},
    .knob = RangeKnob(),
    .create = [](const Problem& problem) { return std::make_unique<SlowedCreg>(problem); },
});

}  // namespace
}  // namespace creg::baselines
