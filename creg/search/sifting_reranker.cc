#include "creg/search/sifting_reranker.h"

#include <array>
#include <cmath>
#include <utility>

#include "creg/kernels/search_kernels.h"

namespace creg {
namespace {

// How many standard deviations of the error an estimate may lie beyond the k-th distance, and still
// be checked. It grows with the traversal's effort, so that no recall is out of reach, and the
// rerank loses a small part of what the traversal does.
float MarginFor(const SiftingReranker::Traversal& traversal) {
  const float effort = static_cast<float>(traversal.vertices.size()) / traversal.k;
  const float eps = std::clamp(traversal.eps, 0.0f, 1.0f);
  return 1.1f + 0.3f * std::log2(1 + effort) + 4 * eps * eps;
}

constexpr float kMarginPerSurprise = 1.25f;

// Past this, a rerank would cost about as much as a traversal on the vectors.
size_t MostReranked(size_t estimates, size_t k) { return std::max(estimates / 4, 48 + 3 * k); }

// Either k is all of the entries, or they are a first stage of the least size.
Scored KthOf(std::span<const Scored> entries, size_t k) {
  if (k == entries.size()) {
    int64_t largest = entries.front().key();
    for (const Scored one : entries) largest = std::max(largest, one.key());
    return Scored::FromKey(largest);
  }
  std::array<Scored, SiftingReranker::FirstStageFor(1)> sorted;
  std::ranges::copy(entries, sorted.begin());
  std::sort(sorted.begin(), sorted.end());
  return sorted[k - 1];
}

struct Error {
  float mean;
  float deviation;
};

Error ErrorOf(std::span<const Scored> estimated, const float* distances) {
  double sum = 0;
  double squares = 0;
  for (const Scored one : estimated) {
    const double error = *distances++ - one.distance();
    sum += error;
    squares += error * error;
  }
  const auto count = static_cast<double>(estimated.size());
  const double variance = (squares - sum * sum / count) / std::max(1.0, count - 1);
  // The vertices were picked for their low estimates. Where noise alone picked them, they are all
  // too low by about the same, and only that shows it.
  const double mean = sum / count;
  const double deviation = std::max(std::sqrt(std::max(0.0, variance)), mean / 2);
  return {static_cast<float>(mean), static_cast<float>(deviation)};
}

}  // namespace

std::span<const Scored> SiftingReranker::Run(absl::FunctionRef<void(const Batch&, float*)> score,
                                             const Traversal& traversal) {
  const size_t k = traversal.k;
  const size_t seen = traversal.vertices.size();
  const std::span<const Scored> first = traversal.best;
  exact_.clear();
  distance_computations_ = 0;
  blind_ = false;
  picked_.resize(first.size());
  std::ranges::transform(first, picked_.begin(), &Scored::vertex);
  ScorePicked(score, kUnbounded);
  if (first.size() < FirstStageFor(k)) return Nearest(k);

  const Error error = ErrorOf(first, distances_.data());
  float margin = MarginFor(traversal) * error.deviation;
  // The k-th of the first stage is the unluckiest, so at first the k-th estimate is the better
  // guess at the k-th distance. The second round is mostly empty.
  float bound = KthOf(exact_, k).distance();
  float limit = std::min(KthOf(first, k).distance(), bound - error.mean) + margin;
  for (float from = KthOf(first, first.size()).distance(); from < limit;) {
    Sift(traversal, from, limit);
    blind_ = distance_computations_ + picked_.size() > MostReranked(seen, k);
    if (blind_) break;
    ScorePicked(score, bound);
    // A vertex that was nearly missed shows that the first stage has understated the error.
    for (size_t i = 0; i < picked_.size(); ++i) {
      const float overestimate = estimates_[i] + error.mean - distances_[i];
      margin = std::max(margin, distances_[i] < bound ? kMarginPerSurprise * overestimate : 0);
    }
    bound = Nearest(k).back().distance();
    from = std::exchange(limit, bound - error.mean + margin);
  }
  return Nearest(k);
}

std::span<const Scored> SiftingReranker::Nearest(size_t k) {
  if (!std::exchange(sorted_, true)) sorter_.Sort(exact_);
  exact_.resize(std::min(k, exact_.size()));
  return exact_;
}

void SiftingReranker::Sift(const Traversal& traversal, float from, float limit) {
  constexpr size_t kAtOnce = 256;
  const auto sift = ActiveSearchKernels().positions_below;
  std::array<uint32_t, kAtOnce + kSiftOverrun> positions;
  picked_.clear();
  estimates_.clear();
  // Which of the vertices that tie with its last one are in the first stage is a matter of chance.
  tied_.clear();
  for (const Scored one : traversal.best) {
    if (one.distance() == from) tied_.push_back(one.vertex());
  }
  std::ranges::sort(tied_);
  for (size_t start = 0; start < traversal.vertices.size(); start += kAtOnce) {
    const size_t count = std::min(kAtOnce, traversal.vertices.size() - start);
    const size_t below = sift(limit, traversal.estimates + start, count, positions.data());
    for (const uint32_t i : std::span(positions).first(below)) {
      const Scored one(traversal.estimates[start + i], traversal.vertices[start + i]);
      if (one.distance() < from || !traversal.admits(one.vertex())) continue;
      if (one.distance() == from && std::ranges::binary_search(tied_, one.vertex())) continue;
      picked_.push_back(one.vertex());
      estimates_.push_back(one.distance());
    }
  }
}

void SiftingReranker::ScorePicked(absl::FunctionRef<void(const Batch&, float*)> score,
                                  float bound) {
  if (picked_.empty()) return;
  distances_.resize(picked_.size());
  score({picked_, bound}, distances_.data());
  distance_computations_ += picked_.size();
  size_t count = exact_.size();
  exact_.resize(count + picked_.size());
  for (size_t i = 0; i < picked_.size(); ++i) {
    exact_[count] = {distances_[i], picked_[i]};
    count += bound == kUnbounded || distances_[i] < bound;
  }
  exact_.resize(count);
  sorted_ = false;
}

}  // namespace creg
