#include "creg/quantiser/code_trial.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "creg/base/quantile.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

constexpr size_t kProbes = 24;
// So many rows stay in the cache while the probes of a task take their turns.
constexpr size_t kRowsPerBlock = 64;
constexpr size_t kProbesPerTask = 12;

// Keeps the nearest kNeighbors, and returns the distance that another has to beat.
float Trim(std::vector<Scored>& neighbors) {
  std::sort(neighbors.begin(), neighbors.end());
  neighbors.resize(CodeTrial::kNeighbors);
  return neighbors.back().distance();
}

}  // namespace

CodeTrial CodeTrial::Of(const Space& space, ThreadTeam& team) {
  CodeTrial trial(space);
  for (size_t i = 0; i < kProbes; ++i) {
    trial.probes_.push_back({static_cast<Vertex>((2 * i + 1) * space.size() / (2 * kProbes)), {}});
  }
  team.ForEachRange(kProbes, kProbesPerTask, [&](size_t begin, size_t end) {
    const std::span probes(&trial.probes_[begin], end - begin);
    std::array<QueryBuffer, kProbesPerTask> buffers;
    std::vector<Query> queries;
    for (size_t i = 0; i < probes.size(); ++i) {
      queries.push_back(space.QueryOf(probes[i].vertex, buffers[i]));
      queries.back().lift.reset();
    }
    std::vector<float> bounds(probes.size(), kUnbounded);
    std::array<Vertex, kRowsPerBlock> rows;
    std::array<float, kRowsPerBlock> distances;
    for (size_t first = 0; first < space.size(); first += kRowsPerBlock) {
      const size_t count = std::min(kRowsPerBlock, space.size() - first);
      std::iota(rows.begin(), rows.end(), first);
      for (size_t i = 0; i < probes.size(); ++i) {
        std::vector<Scored>& neighbors = probes[i].neighbors;
        space.Score(queries[i], {{rows.data(), count}, bounds[i], {}, i > 0}, distances.data());
        for (size_t j = 0; j < count; ++j) {
          if (distances[j] >= bounds[i] || rows[j] == probes[i].vertex) continue;
          neighbors.emplace_back(distances[j], rows[j]);
        }
        if (neighbors.size() >= 2 * kNeighbors) bounds[i] = Trim(neighbors);
      }
    }
    for (Probe& probe : probes) Trim(probe.neighbors);
  });
  return trial;
}

absl::StatusOr<float> CodeTrial::NoiseOf(Quantiser& quantiser, ThreadTeam& team) const {
  CREG_RETURN_IF_ERROR(quantiser.Allocate(kProbes * kNeighbors));
  std::vector<absl::StatusOr<float>> outcomes(kProbes);
  team.ForEach(kProbes, [&](size_t i) { outcomes[i] = NoiseAround(i, quantiser); });
  std::vector<float> noises;
  for (const absl::StatusOr<float>& outcome : outcomes) {
    CREG_RETURN_IF_ERROR(outcome.status());
    noises.push_back(*outcome);
  }
  return Percentile(noises, 75);
}

absl::StatusOr<float> CodeTrial::NoiseAround(size_t probe, Quantiser& quantiser) const {
  const Vertex vertex = probes_[probe].vertex;
  const std::vector<Scored>& neighbors = probes_[probe].neighbors;
  std::vector<float> values(space_->dimension());
  std::array<Vertex, kNeighbors> rows;
  std::iota(rows.begin(), rows.end(), probe * kNeighbors);
  for (size_t i = 0; i < kNeighbors; ++i) {
    CREG_RETURN_IF_ERROR(
        space_->FetchTransformed(std::array{neighbors[i].vertex()}, values.data()));
    quantiser.Encode(rows[i], values.data());
  }
  CREG_RETURN_IF_ERROR(space_->FetchTransformed({&vertex, 1}, values.data()));
  QueryBuffer buffer;
  std::array<float, kNeighbors> estimates;
  quantiser.ScorerFor(values.data(), buffer)({rows}, estimates.data());

  const auto error = [&](size_t i) { return double{estimates[i]} - neighbors[i].distance(); };
  const double mean = SumOver<double>(kNeighbors, error) / kNeighbors;
  const auto squares =
      SumOver<double>(kNeighbors, [&](size_t i) { return (error(i) - mean) * (error(i) - mean); });
  // The two are about equal, unless the probe's cluster ends before its last neighbour.
  const auto at = [&](size_t rank) { return double{neighbors[rank - 1].distance()}; };
  const double way = std::min(at(kNeighbors) - at(10), 1.25 * (at(30) - at(3)));
  // Among equal distances, any error is too much.
  if (way == 0) return squares == 0 ? 0 : kUnbounded;
  const double noise = std::sqrt(squares / kNeighbors) / way;
  return noise < kMaxComponent ? static_cast<float>(noise) : kUnbounded;
}

}  // namespace creg
