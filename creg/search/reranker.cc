#include "creg/search/reranker.h"

#include <algorithm>
#include <cmath>

namespace creg {
namespace {

// With fewer, the root mean square of the errors is too often under half of the true one.
constexpr size_t kMinErrorSample = 6;

// In standard errors: how far beyond the k-th distance an estimate is still checked, and how far
// the estimates must reach. A normal error exceeds 2.5 of them 6 times in 1,000. Both grow with
// eps, so that no recall is out of reach; codes_test.cc asks for 0.999 on hard data.
float CheckedMargin(float eps) { return 2.5f + 5 * std::clamp(eps, 0.0f, 1.0f); }
float NeededMargin(float eps) { return 0.5f + 5 * std::clamp(eps, 0.0f, 1.0f); }

float RootMean(double sum, size_t count) { return static_cast<float>(std::sqrt(sum / count)); }

}  // namespace

std::span<const Scored> Reranker::Run(ExactScorer score, std::span<const Scored> estimated,
                                      const Request& request) {
  // A wide beam asks for high recall just as an eps does.
  constexpr float kEpsOfABeam = 0.1f;
  const bool wide = request.rule.width > request.rule.k;
  const float eps = std::max(request.rule.eps, wide ? kEpsOfABeam : 0);
  exact_.clear();
  const size_t k = std::min(request.rule.k, estimated.size());
  const size_t first = std::min(std::max(k, kMinErrorSample), estimated.size());
  const double squared_errors = ScoreExactly(score, estimated.first(first));
  conclusive_ = true;
  if (first == estimated.size()) return std::span(exact_).first(k);

  const size_t tail = std::min(request.tail_sample, estimated.size() - first);
  const float tail_error =
      tail == 0 ? 0 : RootMean(ScoreExactly(score, estimated.last(tail)), tail);
  const float error = std::max(RootMean(squared_errors, first), tail_error);
  // Either is about the true k-th distance, but the exact one is too high after an unlucky error.
  const float radius = std::min(exact_[k - 1].distance(), estimated[k - 1].distance() + error);
  const Scored limit(radius + CheckedMargin(eps) * error, 0);
  const auto rest = estimated.subspan(first, estimated.size() - first - tail);
  const size_t more = std::lower_bound(rest.begin(), rest.end(), limit) - rest.begin();
  const double all_errors = squared_errors + ScoreExactly(score, rest.first(more));
  const float final_error = RootMean(all_errors, first + more);
  // If the last estimates lie beyond the k-th distance by their own error alone, they prove
  // nothing.
  const float margin = std::max(NeededMargin(eps) * final_error, 2 * tail_error);
  // It takes the higher of the two, or else an error that all estimates share would pass for a
  // margin.
  const float kth = std::max(exact_[k - 1].distance(), estimated[k - 1].distance());
  conclusive_ = estimated.size() < request.wanted || estimated.back().distance() >= kth + margin;
  return std::span(exact_).first(k);
}

double Reranker::ScoreExactly(ExactScorer score, std::span<const Scored> estimated) {
  vertices_.resize(estimated.size());
  distances_.resize(estimated.size());
  std::ranges::transform(estimated, vertices_.begin(), &Scored::vertex);
  score({vertices_}, distances_.data());
  double squared_errors = 0;
  for (size_t i = 0; i < estimated.size(); ++i) {
    exact_.emplace_back(distances_[i], vertices_[i]);
    const double error = distances_[i] - estimated[i].distance();
    squared_errors += error * error;
  }
  sorter_.Sort(exact_);
  return squared_errors;
}

}  // namespace creg
