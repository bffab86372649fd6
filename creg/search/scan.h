#ifndef CREG_SEARCH_SCAN_H_
#define CREG_SEARCH_SCAN_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>

#include "creg/kernels/row_kernels.h"
#include "creg/search/heap.h"

namespace creg {

// A row of a scan costs about so much of a distance in a traversal, since its fetch is foreseen and
// it needs no bookkeeping. This only picks the faster of two right answers.
inline constexpr double kScannedRowCost = 0.45;
// Codes are shorter, so the bookkeeping is more of a traversal.
inline constexpr double kScannedCodeCost = 0.3;

// Keeps the k nearest of the rows that it is given. `score` is as in RangeSearch::Run, and the same
// in every call. Each batch is fetched while the one before it is scored.
class NearestRows {
 public:
  // It keeps them in `nearest`, so that a caller can reuse that memory.
  NearestRows(size_t k, Heap<std::greater<>>& nearest) : k_(k), nearest_(nearest) {
    nearest.clear();
  }

  void Add(Vertex row, const auto& score) {
    batches_[filling_][count_++] = row;
    if (count_ == kRowsPerBatch) Advance(score);
  }

  // Gives them nearest first.
  std::span<const Scored> Finish(const auto& score) {
    Advance(score);
    Advance(score);
    std::sort(nearest_.entries().begin(), nearest_.entries().end());
    return nearest_.entries();
  }

  size_t scored() const { return scored_; }

 private:
  static constexpr size_t kRowsPerBatch = 32;

  void Advance(const auto& score) {
    const std::span<const Vertex> upcoming(batches_[filling_].data(), count_);
    filling_ ^= 1;
    const std::span<const Vertex> rows(batches_[filling_].data(), waiting_);
    waiting_ = std::exchange(count_, 0);
    std::array<float, kRowsPerBatch> distances;
    const float bound = nearest_.size() < k_ ? kUnbounded : nearest_.top().distance();
    score(Batch{rows, bound, upcoming, /*fetched=*/true}, distances.data());
    scored_ += rows.size();
    for (size_t i = 0; i < rows.size(); ++i) {
      if (!(distances[i] < bound)) continue;
      const Scored entry(distances[i], rows[i]);
      if (nearest_.size() < k_) {
        nearest_.Push(entry);
      } else if (entry < nearest_.top()) {
        nearest_.ReplaceTop(entry);
      }
    }
  }

  size_t k_;
  Heap<std::greater<>>& nearest_;
  std::array<std::array<Vertex, kRowsPerBatch>, 2> batches_;
  size_t filling_ = 0;
  size_t count_ = 0;    // The rows of the batch that is being filled.
  size_t waiting_ = 0;  // The rows of the other one.
  size_t scored_ = 0;
};

}  // namespace creg

#endif  // CREG_SEARCH_SCAN_H_
