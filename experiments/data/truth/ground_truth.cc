#include "experiments/data/truth/ground_truth.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <thread>
#include <utility>

#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/screening_kernel.h"

namespace creg::experiments {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kSmallestNormal = std::numeric_limits<float>::min();

size_t DivideUp(size_t value, size_t divisor) { return (value + divisor - 1) / divisor; }
size_t RoundUp(size_t value, size_t multiple) { return DivideUp(value, multiple) * multiple; }

size_t UsableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1u, std::thread::hardware_concurrency());
}

// Turns each metric into bias(x) - dot(q, x), which ranks a query's neighbours as the metric does.
// L2 centres the vectors and has the bias |x|^2 / 2; cosine normalises them. In float32 that score
// is off by at most error * (|q| |x| + bias). One more coordinate, error * |q| against |x|, and a
// slightly smaller bias make the product itself a lower bound.
class Embedding {
 public:
  explicit Embedding(const ExactSearch& search)
      : base_(search.base),
        metric_(search.metric == Metric::kHamming ? Metric::kL2 : search.metric),
        error_(static_cast<double>(base_.dimension + 16) * 1.01 * 0x1p-24),
        center_(base_.dimension),
        scales_(base_.count),
        norms_(base_.count) {
    if (metric_ == Metric::kL2) FindCenter();
    std::vector<float> moved(base_.dimension);
    for (size_t row = 0; row < base_.count; ++row) {
      scales_[row] = ScaleOf(base_[row]);
      Move(base_[row], scales_[row], moved.data());
      norms_[row] = NormOf(moved.data());
    }
  }

  size_t width() const { return base_.dimension + 1; }

  void EmbedQuery(const float* query, float* out) const {
    Move(query, ScaleOf(query), out);
    out[base_.dimension] = static_cast<float>(error_ * NormOf(out)) + kSmallestNormal;
  }

  // Returns the bias.
  float EmbedRow(size_t row, float* out) const {
    Move(base_[row], scales_[row], out);
    out[base_.dimension] = norms_[row];
    return static_cast<float>((1 - error_) * Bias(row)) - Underflow();
  }

  // `margin` is the query's last coordinate.
  float UpperBound(float lower_bound, float margin, size_t row) const {
    const double error = double{margin} * norms_[row] + error_ * Bias(row) + Underflow();
    return static_cast<float>(lower_bound + 2 * error);
  }

 private:
  // Any centre is correct; one near the mean keeps the intervals narrow.
  void FindCenter() {
    const size_t stride = DivideUp(base_.count, 10000);
    const double weight = 1.0 / static_cast<double>(DivideUp(base_.count, stride));
    for (size_t row = 0; row < base_.count; row += stride) {
      for (size_t i = 0; i < base_.dimension; ++i) center_[i] += weight * base_[row][i];
    }
  }

  double ScaleOf(const float* vector) const {
    if (metric_ != Metric::kCosine) return 1;
    const double squared = ExactDot(vector, vector, base_.dimension);
    return squared > 0 ? 1 / std::sqrt(squared) : 0;
  }

  void Move(const float* vector, double scale, float* out) const {
    for (size_t i = 0; i < base_.dimension; ++i) {
      out[i] = static_cast<float>((vector[i] - center_[i]) * scale);
    }
  }

  float NormOf(const float* vector) const {
    return static_cast<float>(std::sqrt(ExactDot(vector, vector, base_.dimension))) +
           kSmallestNormal;
  }

  double Bias(size_t row) const {
    return metric_ == Metric::kL2 ? 0.5 * norms_[row] * norms_[row] : 0;
  }
  float Underflow() const { return static_cast<float>(width()) * kSmallestNormal; }

  VectorView base_;
  Metric metric_;
  double error_;
  std::vector<double> center_;
  std::vector<double> scales_;
  std::vector<float> norms_;
};

// The rows that may still be among one query's k nearest.
class Shortlist {
 public:
  struct Candidate {
    float lower_bound;
    float upper_bound;
    uint32_t id;
  };

  Shortlist(const ExactSearch& search, size_t query)
      : search_(search), query_(search.queries[query]), spare_(search.k + 32) {
    candidates_.reserve(search.k + spare_);
  }

  // `threshold` falls as the list learns what the k-th score is at most.
  void Add(const Candidate& candidate, float& threshold) {
    candidates_.push_back(candidate);
    if (candidates_.size() < search_.k + spare_) return;
    threshold = std::min(threshold, DropDistant());
    if (candidates_.size() > search_.k + spare_ / 2) KeepNearest();  // Crowded with near-ties.
  }

  void Finish(uint32_t* ids) {
    DropDistant();
    KeepNearest();
    for (const Candidate& candidate : candidates_) *ids++ = candidate.id;
  }

 private:
  float DropDistant() {
    const auto kth = candidates_.begin() + (search_.k - 1);
    std::ranges::nth_element(candidates_, kth, {}, &Candidate::upper_bound);
    const float limit = kth->upper_bound;
    const auto is_distant = [limit](const Candidate& c) { return c.lower_bound > limit; };
    candidates_.erase(std::remove_if(kth + 1, candidates_.end(), is_distant), candidates_.end());
    return limit;
  }

  void KeepNearest() {
    const VectorView& base = search_.base;
    std::vector<std::pair<double, Candidate>> measured;
    measured.reserve(candidates_.size());
    for (const Candidate& c : candidates_) {
      measured.emplace_back(ExactDistance(search_.metric, query_, base[c.id], base.dimension), c);
    }
    std::sort(measured.begin(), measured.end(), [](const auto& a, const auto& b) {
      return a.first != b.first ? a.first < b.first : a.second.id < b.second.id;
    });
    candidates_.resize(search_.k);
    for (size_t i = 0; i < search_.k; ++i) candidates_[i] = measured[i].second;
  }

  const ExactSearch& search_;
  const float* query_;
  size_t spare_;
  std::vector<Candidate> candidates_;
};

// Some queries against the whole base, a block of rows at a time. A panel of queries stays in the
// first-level cache while the block passes from the second.
class QueryGroup {
 public:
  QueryGroup(const ExactSearch& search, const Embedding& embedding, size_t first, size_t count)
      : embedding_(embedding),
        width_(embedding.width()),
        block_rows_(RoundUp(std::clamp<size_t>(kBlockFloats / width_, 1, 384), kRowMultiple)),
        storage_(RoundUp(count, kPanelQueries) * width_ + kLineBytes / sizeof(float)),
        thresholds_(RoundUp(count, kPanelQueries), -kInfinity),
        rows_(block_rows_ * width_),
        biases_(block_rows_),
        survivors_(block_rows_ * kPanelQueries) {
    void* start = storage_.data();
    size_t room = storage_.size() * sizeof(float);
    panels_ = static_cast<float*>(std::align(kLineBytes, room - kLineBytes, start, room));
    std::vector<float> embedded(width_);
    for (size_t query = 0; query < count; ++query) {
      embedding.EmbedQuery(search.queries[first + query], embedded.data());
      const size_t lane = query % kPanelQueries;
      float* const panel = panels_ + (query - lane) * width_;
      for (size_t i = 0; i < width_; ++i) panel[i * kPanelQueries + lane] = embedded[i];
      margins_.push_back(embedded.back());
      thresholds_[query] = kInfinity;
      shortlists_.emplace_back(search, first + query);
    }
  }

  size_t block_rows() const { return block_rows_; }

  void Scan(size_t first_row, size_t count) {
    for (size_t row = 0; row < count; ++row) {
      biases_[row] = embedding_.EmbedRow(first_row + row, &rows_[row * width_]);
    }
    for (size_t first = 0; first < shortlists_.size(); first += kPanelQueries) {
      const size_t found = Screen({.width = width_,
                                   .panel = panels_ + first * width_,
                                   .thresholds = &thresholds_[first],
                                   .row_count = RoundUp(count, kRowMultiple),
                                   .rows = rows_.data(),
                                   .biases = biases_.data()},
                                  survivors_.data());
      for (size_t i = 0; i < found; ++i) {
        const Survivor& survivor = survivors_[i];
        const size_t query = first + survivor.query;
        if (survivor.row >= count || survivor.score > thresholds_[query]) continue;
        const auto id = static_cast<uint32_t>(first_row + survivor.row);
        const float upper_bound = embedding_.UpperBound(survivor.score, margins_[query], id);
        shortlists_[query].Add({survivor.score, upper_bound, id}, thresholds_[query]);
      }
    }
  }

  void Finish(size_t k, uint32_t* ids) {
    for (size_t query = 0; query < shortlists_.size(); ++query) {
      shortlists_[query].Finish(ids + query * k);
    }
  }

 private:
  static constexpr size_t kBlockFloats = 48 << 10;
  static constexpr size_t kLineBytes = 64;

  const Embedding& embedding_;
  size_t width_;
  size_t block_rows_;
  std::vector<float> storage_;
  float* panels_;                  // In `storage_`, at a cache line.
  std::vector<float> thresholds_;  // Nothing passes that of a panel's unused column.
  std::vector<float> margins_;
  std::vector<Shortlist> shortlists_;
  std::vector<float> rows_;
  std::vector<float> biases_;
  std::vector<Survivor> survivors_;
};

// Large, so that embedding the base is shared by many queries; and the same work for each thread.
size_t GroupSize(const ExactSearch& search, size_t threads) {
  const size_t largest =
      std::clamp<size_t>((size_t{4} << 20) / (search.k + search.base.dimension), 32, 1024);
  const size_t groups = RoundUp(DivideUp(search.queries.count, largest), threads);
  return RoundUp(DivideUp(search.queries.count, groups), kPanelQueries);
}

}  // namespace

std::vector<uint32_t> ExactNeighbors(const ExactSearch& search, const ProgressCallback& progress) {
  std::vector<uint32_t> ids(search.queries.count * search.k);
  if (ids.empty()) return ids;
  const Embedding embedding(search);
  const size_t threads = search.threads > 0 ? search.threads : UsableCores();
  const size_t group_size = GroupSize(search, threads);
  const auto all_pairs = static_cast<double>(search.queries.count * search.base.count);
  std::atomic<size_t> next_query = 0;
  std::atomic<size_t> pairs_done = 0;

  const auto work = [&](const ProgressCallback& report) {
    for (size_t first = 0; (first = next_query.fetch_add(group_size)) < search.queries.count;) {
      const size_t count = std::min(group_size, search.queries.count - first);
      QueryGroup group(search, embedding, first, count);
      for (size_t row = 0; row < search.base.count; row += group.block_rows()) {
        const size_t rows = std::min(group.block_rows(), search.base.count - row);
        group.Scan(row, rows);
        ReportProgress(report, static_cast<double>(pairs_done += rows * count) / all_pairs);
      }
      group.Finish(search.k, &ids[first * search.k]);
    }
  };
  std::vector<std::thread> others;
  while (others.size() + 1 < std::min(threads, DivideUp(search.queries.count, group_size))) {
    others.emplace_back(work, ProgressCallback());
  }
  work(progress);
  for (std::thread& thread : others) thread.join();
  ReportProgress(progress, 1);
  return ids;
}

}  // namespace creg::experiments
