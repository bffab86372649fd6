#include "creg/quantiser/choice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "creg/base/status_macros.h"
#include "creg/vector_store/layout.h"

namespace creg {
namespace {

// Shorter 8-bit codes take at most four cache lines as they are.
constexpr size_t kMinDimensionFor4Bits = 256;
// The error of an estimate, as a share of the distance between neighbours, above which reranking
// costs more than the shorter codes save. It is a rough choice, which codes_test.cc holds between
// uniform data (4 bits) and tight clusters (8 bits).
constexpr double kMaxErrorOf4Bits = 0.015;
// Each probe costs a scan, so there are only enough for a vote of two in three.
constexpr size_t kProbes = 15;
constexpr size_t kNeighborRank = 10;

constexpr size_t kRowsPerTask = 256;

float DistanceToNeighbor(const Space& space, Vertex probe) {
  QueryBuffer buffer;
  const Query query = space.QueryOf(probe, buffer);
  std::vector<Vertex> rows;
  std::vector<float> nearest;  // The probe itself is among them.
  for (size_t first = 0; first < space.size(); first += kRowsPerTask) {
    rows.resize(std::min(kRowsPerTask, space.size() - first));
    std::iota(rows.begin(), rows.end(), first);
    const Batch batch = {rows, nearest.empty() ? kUnbounded : nearest.back()};
    nearest.resize(nearest.size() + rows.size());
    float* const distances = &nearest[nearest.size() - rows.size()];
    if (space.metric() == Metric::kInnerProduct) {
      space.store().SquaredL2(query, space.store().table(), batch, distances);
    } else {
      space.Score(query, batch, distances);
    }
    std::nth_element(nearest.begin(), nearest.begin() + kNeighborRank, nearest.end());
    nearest.resize(kNeighborRank + 1);
  }
  // Between unit vectors, 1 - cos is half the squared distance.
  return nearest.back() * (space.metric() == Metric::kCosine ? 2.0f : 1.0f);
}

absl::StatusOr<DataSample> SampleOf(const Space& space, ThreadTeam& team) {
  DataSample sample = {space.dimension(), space.metric(), {}};
  if (space.dimension() < kMinDimensionFor4Bits || space.size() <= kNeighborRank) return sample;
  CREG_ASSIGN_OR_RETURN(sample.vectors, DrawSample(space, space.size()));
  std::vector<Vertex> probes(kProbes);
  for (size_t i = 0; i < kProbes; ++i) probes[i] = i * space.size() / kProbes;
  sample.probes.resize(kProbes * space.dimension());
  CREG_RETURN_IF_ERROR(space.FetchTransformed(probes, sample.probes.data()));
  sample.neighbor_distances.resize(kProbes);
  team.ForEach(kProbes, [&](size_t i) {
    sample.neighbor_distances[i] = DistanceToNeighbor(space, probes[i]);
  });
  return sample;
}

}  // namespace

uint32_t ChooseCodeBits(const DataSample& sample) {
  const size_t probes = sample.neighbor_distances.size();
  if (sample.dimension < kMinDimensionFor4Bits || probes == 0) return 8;
  ScalarQuantiser trial({sample.dimension, sample.metric, 4});
  if (!trial.Fit(sample.vectors).ok() || !trial.Allocate(1).ok()) return 8;
  size_t fine = 0;
  for (size_t i = 0; i < probes; ++i) {
    // An error e in a random direction moves a squared distance r by 2 sqrt(e r / dimension).
    const double error = trial.Encode(0, &sample.probes[i * sample.dimension]);
    fine += 2 * std::sqrt(error / sample.dimension) <
            kMaxErrorOf4Bits * std::sqrt(sample.neighbor_distances[i]);
  }
  return 3 * fine >= 2 * probes ? 4 : 8;
}

bool CanHaveCodes(const Layout& layout, Metric metric) {
  return metric != Metric::kCustom &&
         (IsFloat32(layout.encoding) || layout.encoding == Encoding::kFloat16);
}

uint32_t CodeBitsForDisk(Codes asked, size_t dimension) {
  if (asked == Codes::kBits8) return 8;
  return asked == Codes::kBits4 || dimension >= kMinDimensionFor4Bits ? 4 : 8;
}

absl::StatusOr<ScalarQuantiser> Quantise(const Space& space, size_t size, uint32_t bits,
                                         ThreadTeam& team) {
  ScalarQuantiser quantiser({space.dimension(), space.metric(), bits});
  {
    CREG_ASSIGN_OR_RETURN(const std::vector<float> sample, DrawSample(space, size));
    CREG_RETURN_IF_ERROR(quantiser.Fit(sample));
  }
  CREG_RETURN_IF_ERROR(quantiser.Allocate(size));
  std::vector<absl::Status> outcomes(size / kRowsPerTask + 1);
  team.ForEachRange(size, kRowsPerTask, [&](size_t begin, size_t end) {
    std::vector<Vertex> vertices(end - begin);
    std::iota(vertices.begin(), vertices.end(), begin);
    std::vector<float> values(vertices.size() * space.dimension());
    absl::Status& outcome = outcomes[begin / kRowsPerTask];
    outcome = space.FetchTransformed(vertices, values.data());
    for (size_t i = 0; outcome.ok() && i < vertices.size(); ++i) {
      quantiser.Encode(vertices[i], &values[i * space.dimension()]);
    }
  });
  for (const absl::Status& outcome : outcomes) CREG_RETURN_IF_ERROR(outcome);
  return quantiser;
}

absl::StatusOr<std::optional<ScalarQuantiser>> QuantiseAsAsked(const Space& space, Codes asked,
                                                               ThreadTeam& team) {
  if (asked == Codes::kNone || !CanHaveCodes(space.layout(), space.metric())) return std::nullopt;
  uint32_t bits = asked == Codes::kBits4 ? 4 : 8;
  if (asked == Codes::kAuto) {
    // A code takes a cache line at least, so it saves nothing on vectors that fit one.
    if (space.store().format().stride() <= kCacheLineBytes) return std::nullopt;
    CREG_ASSIGN_OR_RETURN(const DataSample sample, SampleOf(space, team));
    bits = ChooseCodeBits(sample);
  }
  CREG_ASSIGN_OR_RETURN(ScalarQuantiser quantiser, Quantise(space, space.size(), bits, team));
  return std::optional(std::move(quantiser));
}

}  // namespace creg
