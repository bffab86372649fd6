#include "creg/tuning/geometry_choice.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "creg/graph/construction.h"
#include "creg/search/entry_router.h"
#include "creg/search/scan.h"
#include "creg/search/scratch.h"
#include "creg/tuning/data_scale.h"

namespace creg {
namespace {

// Between vectors whose lengths differ by less, both geometries give nearly the same graph.
constexpr float kEqualLengths = 1.02f;

// The trial is a model of the index, small enough to add a few percent to its build.
constexpr size_t kVectorsPerTrialVector = 8;
constexpr size_t kMinTrialSize = 256;
constexpr size_t kMaxTrialSize = 4096;
constexpr uint32_t kTrialDegree = 12;
constexpr size_t kTrialQueries = 192;
constexpr size_t kTrialResults = 10;
// The geometry changes only if the other has less than this share of the misses.
constexpr double kClearlyFewerMisses = 0.8;

constexpr size_t kVerticesPerTask = 1024;

// Makes `graph`, which is new, a graph of the first `size` vectors.
absl::Status LinkAll(const StoredVectors& vectors, const ExtensionOptions& options, size_t size,
                     ThreadTeam& team, Graph& graph) {
  CREG_RETURN_IF_ERROR(graph.Open(size));
  CREG_RETURN_IF_ERROR(graph.Reserve(size));
  const InsertionSchedule schedule = {0, size, team.size()};
  while (graph.size() < size) {
    InsertRound(vectors, options, schedule.RoundAfter(graph.size()), team, graph, [](Vertex) {});
  }
  return absl::OkStatus();
}

// The real queries are unknown. Stored vectors stand for those of the same kind, and differences of
// stored vectors for those that point elsewhere.
std::vector<float> TrialQuery(const Space& space, size_t number) {
  Random random(number, 1);
  std::vector<float> query(space.dimension());
  std::vector<float> other(space.dimension());
  space.store().Read(random.Below(space.size()), query.data());
  space.store().Read(random.Below(space.size()), other.data());
  if (number % 2 == 1) std::ranges::transform(query, other, query.begin(), std::minus());
  return query;
}

// How many true neighbours the searches of a model miss, within a fixed budget of distances.
absl::StatusOr<size_t> MissesOfModel(const Space& whole, size_t size, bool lifted) {
  Space space(whole.dimension(), Metric::kInnerProduct);
  CREG_RETURN_IF_ERROR(space.Reserve(size));
  std::vector<Vertex> rows(size);
  for (size_t i = 0; i < size; ++i) rows[i] = i * whole.size() / size;
  Random(0).Shuffle(rows);
  std::vector<float> values(whole.dimension());
  double longest = 0;
  for (const Vertex row : rows) {
    whole.store().Read(row, values.data());
    longest = std::max(longest, LengthOf(values.data(), values.size()));
    space.Append(values);
  }
  if (lifted) CREG_RETURN_IF_ERROR(space.SetLift(static_cast<float>(longest)));
  Graph graph(kTrialDegree);
  ThreadTeam alone(1);
  const auto options = ExtensionOptions::Of(
      {.degree = kTrialDegree, .extend_eps = 0, .locality_order = false, .look_ahead = false});
  CREG_RETURN_IF_ERROR(LinkAll({space}, options, size, alone, graph));

  const Scratch scratch;
  RouteEvenly(graph, options.entry_vertices, scratch->seeds);
  const StoppingRule rule = {kTrialResults, kUnlimitedEps, 64 + size / 16};
  size_t misses = 0;
  for (size_t number = 0; number < kTrialQueries; ++number) {
    const auto score =
        space.ScorerFor(space.PrepareQuery(TrialQuery(whole, number), scratch->query));
    NearestRows truth(kTrialResults, scratch->scanned);
    for (Vertex row = 0; row < size; ++row) truth.Add(row, score);
    const float radius = truth.Finish(score).back().distance();
    misses += std::ranges::count_if(
        scratch->searcher.range_search().Run(graph, score, scratch->seeds, rule),
        [&](Scored found) { return found.distance() > radius; });
  }
  return misses;
}

absl::StatusOr<bool> TrialFavoursLift(const Space& space, ThreadTeam& team) {
  const bool lifted = space.layout().lifted;
  const size_t size = std::min(space.size() / kVectorsPerTrialVector, kMaxTrialSize);
  if (size < kMinTrialSize) return lifted;
  std::array<absl::StatusOr<size_t>, 2> misses;
  team.ForEach(2, [&](size_t i) { misses[i] = MissesOfModel(space, size, i == 1); });
  CREG_ASSIGN_OR_RETURN(const size_t now, misses[lifted]);
  CREG_ASSIGN_OR_RETURN(const size_t otherwise, misses[!lifted]);
  // A handful of misses decides nothing.
  return lifted != (otherwise + kTrialResults < kClearlyFewerMisses * now);
}

}  // namespace

absl::Status FitGeometry(Geometry asked, Space& space, ThreadTeam& team) {
  if (space.metric() != Metric::kInnerProduct || asked == Geometry::kPlain) return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(const std::vector<float> lengths, LengthsOfRows(space, space.size()));
  const auto [shortest, longest] = std::ranges::minmax(lengths);
  bool lifted = asked == Geometry::kLifted || space.layout().lifted;
  if (asked == Geometry::kAuto && longest > kEqualLengths * shortest) {
    CREG_ASSIGN_OR_RETURN(lifted, TrialFavoursLift(space, team));
  }
  return space.SetLift(lifted ? std::optional(longest) : std::nullopt);
}

void Reweigh(const Space& space, ThreadTeam& team, Graph& graph) {
  // A pair has the same distance in either order, so the two ends of an edge agree.
  team.ForEachRange(graph.size(), kVerticesPerTask, [&](size_t begin, size_t end) {
    QueryBuffer buffer;
    std::vector<float> distances(graph.degree());
    for (Vertex vertex = begin; vertex < end; ++vertex) {
      const std::span<const Vertex> neighbors = graph.neighbors(vertex);
      space.Score(space.QueryOf(vertex, buffer), {neighbors}, distances.data());
      for (uint32_t slot = 0; slot < graph.degree(); ++slot) {
        if (graph.weights(vertex)[slot] == kPinnedWeight) continue;
        graph.SetSlot(vertex, slot, {neighbors[slot], distances[slot]});
      }
    }
  });
}

absl::Status Relink(const StoredVectors& vectors, const ExtensionOptions& options, ThreadTeam& team,
                    Graph& graph) {
  Graph fresh(graph.degree());
  CREG_RETURN_IF_ERROR(LinkAll(vectors, options, graph.size(), team, fresh));
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    for (uint32_t slot = 0; slot < graph.degree(); ++slot) {
      graph.SetSlot(vertex, slot, {fresh.neighbors(vertex)[slot], fresh.weights(vertex)[slot]});
    }
  }
  return absl::OkStatus();
}

}  // namespace creg
