#include "creg/tuning/trace.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "creg/base/status_macros.h"
#include "creg/search/entry_router.h"
#include "creg/search/exact_scorer.h"
#include "creg/search/scan.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

constexpr size_t kLargestK = Calibration::kMeasuredK.back();

using RungValues =
    std::array<std::array<std::array<float, kRungs>, 2>, Calibration::kMeasuredK.size()>;

// Eps runs from -0.5 to 2, in steps of 7% that level off around 0. A width runs from k to 16,000 k.
const RungValues& AllRungValues() {
  static const RungValues values = [] {
    RungValues made;
    for (size_t i = 0; i < Calibration::kMeasuredK.size(); ++i) {
      for (size_t rung = 0; rung < kRungs; ++rung) {
        const auto step = static_cast<double>(rung);
        made[i][Calibration::kRange][rung] =
            static_cast<float>(0.002 * std::sinh(0.07 * (step - 89)));
        made[i][Calibration::kBeam][rung] =
            static_cast<float>(std::round(Calibration::kMeasuredK[i] * std::pow(1.05, step)));
      }
    }
    return made;
  }();
  return values;
}

// The least eps at which a search for k goes on to its next hop, which has this rank.
float EpsNeeded(const Frontier& frontier, size_t rank, size_t k) {
  const float radius = frontier.results().DistanceAt(k - 1);
  if (radius == kUnbounded) return -kUnbounded;
  const float beyond = frontier.next_distance() - radius;
  const float by_range = beyond == 0 ? 0 : beyond / frontier.rule().scale.At(radius);
  const bool floor_counts = k < StoppingRule::kFullFloor && rank < StoppingRule::kFullFloor;
  return floor_counts && rank >= k
             ? std::min(by_range, static_cast<float>(rank) * StoppingRule::kEpsPerVertex)
             : by_range;
}

// Notes after how many distances each setting would have stopped.
struct StopRecorder : Observer {
  struct Stops {
    std::array<uint32_t, kRungs> distances;
    size_t count = 0;
  };

  void BeforeHop(const Frontier& frontier, size_t distances) {
    const size_t rank = frontier.results().RankOf(frontier.next_distance());
    const size_t width = rank + 1;
    if (2 * width > frontier.rule().k && halfway == kNoBudget) halfway = distances;
    for (size_t i = 0; i < Calibration::kMeasuredK.size(); ++i) {
      const std::array needed = {EpsNeeded(frontier, rank, Calibration::kMeasuredK[i]),
                                 static_cast<float>(width)};
      for (size_t knob = 0; knob < needed.size(); ++knob) {
        Stops& own = stops[i][knob];
        while (own.count < kRungs && values[i][knob][own.count] < needed[knob]) {
          own.distances[own.count++] = distances;
        }
      }
    }
  }

  const RungValues& values = AllRungValues();
  std::array<std::array<Stops, 2>, Calibration::kMeasuredK.size()> stops;
  size_t halfway = kNoBudget;
};

// A vertex that may be a true neighbour.
struct Candidate {
  float distance;
  size_t seen_at;  // How many distances came before its own, or kNoBudget if it was never scored.
};

// `vertices` are sorted and distinct. The result is sorted by distance.
std::vector<Candidate> Assess(std::span<const Vertex> vertices, const ExactScorer& exact,
                              std::span<const Vertex> scored, const Scratch& scratch,
                              size_t capacity) {
  std::vector<float> distances(vertices.size());
  exact({vertices}, distances.data());
  std::vector<Candidate> candidates;
  candidates.reserve(vertices.size());
  for (const float distance : distances) candidates.push_back({distance, kNoBudget});
  scratch->marks.Reset(capacity);
  scratch->marks.AddAll(vertices);
  for (size_t i = 0; i < scored.size(); ++i) {
    if (!scratch->marks.Contains(scored[i])) continue;
    candidates[std::ranges::lower_bound(vertices, scored[i]) - vertices.begin()].seen_at = i;
  }
  std::ranges::sort(candidates, {}, &Candidate::distance);
  return candidates;
}

// Any vertex as near as the k-th is a hit, so ties are no misses.
std::vector<size_t> TimesOfHits(std::span<const Candidate> candidates, size_t k) {
  std::vector<size_t> times;
  for (const Candidate& candidate : candidates) {
    if (times.size() >= k && candidate.distance > candidates[k - 1].distance) break;
    times.push_back(candidate.seen_at);
  }
  std::ranges::sort(times);
  times.resize(k, kNoBudget);
  return times;
}

void AddToTally(const StopRecorder& recorder, std::span<const Candidate> candidates, size_t total,
                Tally& tally) {
  ++tally.probes;
  tally.distances += total + candidates.size();
  for (size_t i = 0; i < Calibration::kMeasuredK.size(); ++i) {
    const std::vector<size_t> times = TimesOfHits(candidates, Calibration::kMeasuredK[i]);
    tally.late_hits[i] += std::ranges::count_if(
        times, [&](size_t time) { return time >= recorder.halfway && time < total; });
    for (size_t knob = 0; knob < 2; ++knob) {
      const StopRecorder::Stops& stops = recorder.stops[i][knob];
      size_t hits = 0;
      for (size_t rung = 0; rung < kRungs; ++rung) {
        const size_t distances = rung < stops.count ? stops.distances[rung] : total;
        while (hits < times.size() && times[hits] < distances) ++hits;
        Tally::Rung& sums = tally.ladders[i][knob][rung];
        sums.hits += hits;
        sums.squared_hits += hits * hits;
        sums.distances += distances;
        sums.unfinished += rung >= stops.count;
      }
    }
  }
}

}  // namespace

float ValueAtRung(Calibration::Knob knob, size_t k, size_t rung) {
  const size_t measured = (k > Calibration::kMeasuredK[0]) + (k > Calibration::kMeasuredK[1]);
  return AllRungValues()[measured][knob][rung];
}

void Tally::Add(const Tally& other) {
  probes += other.probes;
  distances += other.distances;
  for (size_t i = 0; i < Calibration::kMeasuredK.size(); ++i) {
    late_hits[i] += other.late_hits[i];
    for (size_t knob = 0; knob < 2; ++knob) {
      for (size_t rung = 0; rung < kRungs; ++rung) {
        Rung& sums = ladders[i][knob][rung];
        const Rung& more = other.ladders[i][knob][rung];
        sums = {sums.hits + more.hits, sums.squared_hits + more.squared_hits,
                sums.distances + more.distances, sums.unfinished + more.unfinished};
      }
    }
  }
}

absl::Status Trace(const SearchedGraph& searched, const TraceOptions& options, const Probe& probe,
                   Tally& tally) {
  const Graph& graph = searched.graph;
  const Space& space = searched.vectors.space;
  const Quantiser* const codes = searched.vectors.quantiser;
  const Vertex hidden = probe.stored;
  const Scratch scratch;
  CREG_ASSIGN_OR_RETURN(const Query query, hidden != kNoVertex
                                               ? space.FetchQueryOf(hidden, scratch->query)
                                               : space.PrepareQuery(probe.values, scratch->query));
  const ExactScorer exact(space, query);
  std::optional<Estimator> estimate;
  if (codes != nullptr) estimate.emplace(searched.vectors, query, scratch->searcher.coded_query());
  if (estimate && !estimate->is_useful()) estimate.reset();
  const RawRows& rows = searched.vectors.rows();
  const auto is_hidden = [&](Vertex v) {
    return v == hidden || (hidden != kNoVertex && !probe.sees_copies && rows.AreEqual(v, hidden));
  };
  float own_score = kUnbounded;
  const auto score = [&](const Batch& batch, float* out) {
    estimate ? (*estimate)(batch, out) : exact(batch, out);
    for (size_t i = 0; i < batch.rows.size(); ++i) {
      if (out[i] == own_score && is_hidden(batch.rows[i])) out[i] = kUnbounded;
    }
  };
  if (hidden != kNoVertex) {
    float scored = 0;
    score({{&hidden, 1}}, &scored);
    own_score = scored;
  }

  std::vector<Vertex>& seeds = scratch->seeds;
  const size_t spaced = RouteQuery(graph, searched.entry_vertices, seeds);
  if (hidden != kNoVertex) std::ranges::replace(seeds, hidden, graph.neighbors(hidden).front());
  RangeSearch& search = scratch->searcher.range_search();
  StopRecorder recorder;
  const StoppingRule rule = {
      .k = options.width, .eps = 0, .scale = options.scale.ForCalibratedEps(space.metric(), query)};
  const std::span<const Scored> found =
      search.Run(graph, score, seeds, rule, recorder, {.typical_seeds = spaced, .rows = &rows});

  const size_t wanted =
      kLargestK + (codes != nullptr ? Reranker::SpareFor(kLargestK, codes->shape()) : 0);
  std::vector<Vertex> vertices;
  for (const Scored one : found.first(std::min(wanted, found.size()))) {
    vertices.push_back(one.vertex());
  }
  if (options.scan) {
    NearestRows nearest(wanted, scratch->scanned);
    for (size_t rank = 0; rank < graph.vertex_count(); ++rank) {
      nearest.Add(graph.NthVertex(rank), score);
    }
    for (const Scored one : nearest.Finish(score)) vertices.push_back(one.vertex());
  }
  // The neighbours of a stored vector show it if the search ended in the wrong place.
  if (hidden != kNoVertex) {
    vertices.insert(vertices.end(), graph.neighbors(hidden).begin(), graph.neighbors(hidden).end());
  }
  std::erase_if(vertices, is_hidden);
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  AddToTally(recorder,
             Assess(vertices, exact, search.visited().members(), scratch, graph.capacity()),
             search.distance_computations(), tally);
  return exact.status();
}

}  // namespace creg
