#include "creg/search/reranker.h"

#include <algorithm>
#include <cmath>

namespace creg {
namespace {

constexpr size_t kMinErrorSample = 6;

// In standard errors: how far beyond the k-th distance an estimate is still checked, and how far
// the estimates must reach. Both grow with eps, so that no recall is out of reach.
float CheckedMargin(float eps) { return 2.5f + 5 * std::clamp(eps, 0.0f, 1.0f); }
float NeededMargin(float eps) { return 0.5f + 5 * std::clamp(eps, 0.0f, 1.0f); }

// The codes have nearly sorted them already.
void InsertionSort(std::span<Scored> entries) {
  for (size_t i = 1; i < entries.size(); ++i) {
    const Scored entry = entries[i];
    size_t hole = i;
    for (; hole > 0 && entry < entries[hole - 1]; --hole) entries[hole] = entries[hole - 1];
    entries[hole] = entry;
  }
}

}  // namespace

std::span<const Scored> Reranker::Run(const Space& space, const Query& query,
                                      std::span<const Scored> estimated,
                                      const SearchLimits& limits) {
  exact_.clear();
  const size_t k = std::min(limits.k, estimated.size());
  const size_t first = std::min(std::max(k, kMinErrorSample), estimated.size());
  const double squared_errors = ScoreExactly(space, query, estimated.first(first));
  conclusive_ = true;
  if (first == estimated.size()) return std::span(exact_).first(k);

  const auto error = static_cast<float>(std::sqrt(squared_errors / first));
  // Either is about the true k-th distance, but the exact one is too high after an unlucky error.
  const float radius = std::min(exact_[k - 1].distance(), estimated[k - 1].distance() + error);
  const Scored limit(radius + CheckedMargin(limits.eps) * error, 0);
  const auto rest = estimated.subspan(first);
  const size_t more = std::lower_bound(rest.begin(), rest.end(), limit) - rest.begin();
  const double all_errors = squared_errors + ScoreExactly(space, query, rest.first(more));
  const auto final_error = static_cast<float>(std::sqrt(all_errors / (first + more)));
  // The higher of the two, or an error that all the estimates share would pass for a margin.
  const float kth = std::max(exact_[k - 1].distance(), estimated[k - 1].distance());
  conclusive_ = estimated.size() < k + limits.spare ||
                estimated.back().distance() >= kth + NeededMargin(limits.eps) * final_error;
  return std::span(exact_).first(k);
}

double Reranker::ScoreExactly(const Space& space, const Query& query,
                              std::span<const Scored> estimated) {
  vertices_.resize(estimated.size());
  distances_.resize(estimated.size());
  std::ranges::transform(estimated, vertices_.begin(), &Scored::vertex);
  space.Score(query, {vertices_}, distances_.data());
  double squared_errors = 0;
  for (size_t i = 0; i < estimated.size(); ++i) {
    exact_.emplace_back(distances_[i], vertices_[i]);
    const double error = distances_[i] - estimated[i].distance();
    squared_errors += error * error;
  }
  constexpr size_t kMaxInsertionSort = 256;
  if (exact_.size() <= kMaxInsertionSort) {
    InsertionSort(exact_);
  } else {
    std::sort(exact_.begin(), exact_.end());
  }
  return squared_errors;
}

}  // namespace creg
