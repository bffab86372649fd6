#include "creg/vector_store/locality.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "creg/base/arithmetic.h"
#include "creg/base/random.h"

namespace creg {
namespace {

// These are rough choices, since the order need only be roughly right. A leaf is smaller than one
// vertex's neighbourhood, and the training of a split costs little beside its projection.
constexpr size_t kLeafSize = 16;
constexpr size_t kMaxTrainingSteps = 128;
constexpr size_t kPartsToShare = 64;
constexpr size_t kRowsPerProjection = 256;

// A vertex, and where it lies along the axis of the last split.
using Placed = std::pair<float, Vertex>;
using Part = std::span<Placed>;

class Splitter {
 public:
  Splitter(const Space& space, Vertex first) : space_(space), first_(first) {}

  void Sort(Part part) {
    if (part.size() <= kLeafSize) return;
    for (const Part half : Split(part)) Sort(half);
  }

  // Neither half is less than a quarter, so that the depth stays logarithmic.
  std::array<Part, 2> Split(Part part) {
    const size_t dimension = space_.dimension();
    const std::array<float*, 2> means = TwoMeans(part);
    const float* const a = means[0];
    const float* const b = means[1];
    float* const axis = row_.For(dimension);
    for (size_t i = 0; i < dimension; ++i) axis[i] = a[i] - b[i];
    const float cut =
        -SumOver<float>(dimension, [&](size_t i) { return axis[i] * (a[i] + b[i]); }) / 2;

    size_t low = 0;
    for (size_t first = 0; first < part.size(); first += kRowsPerProjection) {
      const Part some = part.subspan(first, std::min(kRowsPerProjection, part.size() - first));
      Vertex rows[kRowsPerProjection];
      float positions[kRowsPerProjection];
      std::ranges::transform(some, rows, &Placed::second);
      Project(axis, {rows, some.size()}, positions);
      for (size_t i = 0; i < some.size(); ++i) {
        some[i].first = positions[i];
        low += positions[i] < cut;
      }
    }
    low = std::clamp(low, part.size() / 4, part.size() - part.size() / 4);
    std::nth_element(part.begin(), part.begin() + static_cast<ptrdiff_t>(low), part.end());
    return {part.first(low), part.subspan(low)};
  }

 private:
  void Project(const float* axis, std::span<const Vertex> rows, float* positions) {
    const VectorStore& store = space_.store();
    if (store.encoding() != Encoding::kBits) {
      return store.NegatedDot(axis, store.table(), {rows}, positions);
    }
    float* const bits = unpacked_.For(space_.dimension());
    for (const Vertex row : rows) {
      store.Read(row, bits);
      *positions++ =
          -SumOver<float>(space_.dimension(), [&](size_t i) { return axis[i] * bits[i]; });
    }
  }

  // It learns online, from a sample. Weighting a mean by its count keeps the two about equal in
  // size.
  std::array<float*, 2> TwoMeans(Part part) {
    const size_t dimension = space_.dimension();
    Random random(part.size(), part.front().second - first_);
    const std::array<float*, 2> means = {means_[0].For(dimension), means_[1].For(dimension)};
    for (float* mean : means) space_.store().Read(part[random.Below(part.size())].second, mean);
    std::array<float, 2> counts = {1, 1};
    float* const row = row_.For(dimension);
    const auto cost = [&](size_t side) {
      const float* const mean = means[side];
      return counts[side] * SumOver<float>(dimension, [&](size_t i) {
               return (row[i] - mean[i]) * (row[i] - mean[i]);
             });
    };
    for (size_t step = 0; step < std::min(kMaxTrainingSteps, part.size() / 2); ++step) {
      space_.store().Read(part[random.Below(part.size())].second, row);
      const size_t side = cost(1) < cost(0);
      const float rate = 1 / ++counts[side];
      float* const mean = means[side];
      for (size_t i = 0; i < dimension; ++i) mean[i] += (row[i] - mean[i]) * rate;
    }
    return means;
  }

  const Space& space_;
  Vertex first_;  // Of all that are sorted. The order must not depend on it.
  std::array<AlignedBuffer<float>, 2> means_;
  AlignedBuffer<float> row_;
  AlignedBuffer<float> unpacked_;
};

void SortOnTeam(const Space& space, Part all, ThreadTeam& team,
                const std::function<bool()>& go_on) {
  if (all.size() <= kLeafSize) return;
  const Vertex first = all.front().second;
  std::vector<Part> parts = {all};
  while (parts.size() < kPartsToShare) {
    if (go_on && !go_on()) return;
    const size_t count = parts.size();
    parts.resize(2 * count);
    team.ForEach(count, [&](size_t i) {
      if (parts[i].size() <= kLeafSize) return;
      const std::array<Part, 2> halves = Splitter(space, first).Split(parts[i]);
      parts[i] = halves[0];
      parts[count + i] = halves[1];
    });
  }
  const size_t at_once = std::min(parts.size(), 8 * team.size());
  for (size_t done = 0; done < parts.size() && (!go_on || go_on()); done += at_once) {
    team.ForEach(std::min(at_once, parts.size() - done),
                 [&](size_t i) { Splitter(space, first).Sort(parts[done + i]); });
  }
}

}  // namespace

std::vector<Vertex> LocalityOrder(const Space& space, Vertex first, ThreadTeam& team,
                                  const std::function<bool()>& go_on) {
  std::vector<Placed> placed(space.size() - first);
  for (size_t i = 0; i < placed.size(); ++i) placed[i].second = first + i;
  SortOnTeam(space, placed, team, go_on);
  std::vector<Vertex> order(placed.size());
  std::ranges::transform(placed, order.begin(), &Placed::second);
  return order;
}

std::vector<size_t> ArrangeCoarseToFine(std::vector<Vertex>& order) {
  constexpr size_t kThinning = 8;
  size_t coarsest = 1;
  while (coarsest * kThinning * kLeafSize < order.size()) coarsest *= kThinning;
  std::vector<Vertex> passes;
  std::vector<size_t> ends;
  passes.reserve(order.size());
  for (size_t stride = coarsest; stride > 0; stride /= kThinning) {
    for (size_t i = 0; i < order.size(); i += stride) {
      if (stride == coarsest || i % (stride * kThinning) != 0) passes.push_back(order[i]);
    }
    ends.push_back(passes.size());
  }
  order = std::move(passes);
  return ends;
}

}  // namespace creg
