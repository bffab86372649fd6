#ifndef CREG_SEARCH_CODE_SCAN_H_
#define CREG_SEARCH_CODE_SCAN_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "creg/kernels/search_kernels.h"
#include "creg/search/result_set.h"

namespace creg {

// Scores a list of vertices on their codes, and keeps every estimate for a SiftingReranker.
class CodeScan {
 public:
  // Gives the best `count` in any order. `score` is as in RangeSearch::Run.
  std::span<const Scored> Run(std::span<const Vertex> vertices, const auto& score, size_t count) {
    constexpr size_t kAtOnce = ResultSet::kMostAtOnce;
    const auto sift = ActiveSearchKernels().positions_below;
    const auto batch_at = [&](size_t first) {
      return vertices.subspan(first, std::min(kAtOnce, vertices.size() - first));
    };
    estimates_.resize(std::max(estimates_.size(), vertices.size() + kSiftOverrun));
    best_.Reset(count, nullptr, /*ranked=*/false);
    std::array<uint32_t, kAtOnce + kSiftOverrun> near;
    for (size_t first = 0; first < vertices.size(); first += kAtOnce) {
      const std::span<const Vertex> rows = batch_at(first);
      float* const out = &estimates_[first];
      score(Batch{rows, kUnbounded, batch_at(first + rows.size()), /*fetched=*/first > 0}, out);
      best_.Offer(rows.data(), out,
                  {near.data(), sift(best_.limit(), out, rows.size(), near.data())},
                  [](Vertex) { return true; });
    }
    return best_.Nearest(count, ResultSet::Order::kAny);
  }

  // There is one for each vertex of the last run.
  const float* estimates() const { return estimates_.data(); }

 private:
  std::vector<float> estimates_;
  ResultSet best_;
};

}  // namespace creg

#endif  // CREG_SEARCH_CODE_SCAN_H_
