#include "creg/index/tuner.h"

#include <algorithm>
#include <utility>

#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "creg/search/scratch.h"
#include "creg/tuning/entry_choice.h"

namespace creg {
namespace {

// Smaller graphs have too few clusters to lose one.
constexpr size_t kMinSizeForEntries = 256;

// Where clusters have been found, each test of a new vertex comes with some of older ones: one for
// every cluster in so many vertices.
constexpr size_t kVerticesPerOlderTest = 2000;
constexpr size_t kMostOlderTests = 6;

// The calibration is copied for each new longest vector, so a length must grow by this much.
constexpr float kNotablyLonger = 1.02f;

}  // namespace

Tuner::Tuner(IndexCore& core, ThreadTeam& team)
    : core_(core),
      team_(team),
      current_(core.generation.current()),
      searched_{current_.graph, current_.vectors(), core.options.entry_vertices} {}

bool Tuner::LearnsEntries() const {
  return core_.options.entry_vertices > 1 && current_.graph.vertex_count() >= kMinSizeForEntries;
}

// A fixed stride could fall in step with the order of the data, or with the removals.
bool Tuner::IsTestDue(uint64_t number) const {
  const Graph& graph = current_.graph;
  const size_t clusters = graph.entries().for_clusters.size();
  return Random(number, 2).Below(VerticesPerTest(graph.vertex_count(), clusters)) == 0;
}

void Tuner::Test(Vertex vertex, uint64_t number) {
  EntrySet& entries = current_.graph.entries().for_clusters;
  if (entries.size() == EntrySet::kCapacity) return;
  if (IsOutOfReach(searched_, entries.ToVector(), {vertex, number})) entries.Add(vertex);
}

void Tuner::TestAtRandom(uint64_t number) {
  const Graph& graph = current_.graph;
  Test(graph.NthVertex(Random(number, 1).Below(graph.vertex_count())), number);
}

// A vector that outgrows the others must not wait for the next tuning.
void Tuner::NoteLength(Vertex vertex) {
  const Calibration& calibration = current_.calibration.current();
  if (calibration.probes == 0) return;
  const Scratch scratch;
  const float length = current_.space.FetchQueryOf(vertex, scratch->query).value().length;
  EntrySet& entries = current_.graph.entries().for_queries;
  if (length > calibration.scale.outstanding_length &&
      entries.size() < 2 * kMostOutstandingEntries) {
    entries.Add(vertex);
  }
  if (length > kNotablyLonger * calibration.scale.longest_vector) {
    auto updated = std::make_unique<Calibration>(calibration);
    updated->scale.longest_vector = length;
    current_.calibration.Replace(std::move(updated));
  }
}

void Tuner::NoteInsertions(size_t count) {
  Graph& graph = current_.graph;
  for (Vertex vertex = graph.size() - count; vertex < graph.size(); ++vertex) {
    const uint64_t number = ++core_.counters.untuned_changes;
    if (!LearnsEntries()) continue;
    if (IsTestDue(number)) {
      Test(vertex, number);
      // An insertion can take the last good edge into an older cluster.
      const size_t clusters = graph.entries().for_clusters.size();
      const size_t tests =
          std::min(kMostOlderTests, clusters * kVerticesPerOlderTest / graph.vertex_count());
      for (size_t i = 0; i < tests; ++i) TestAtRandom(number * kMostOlderTests + i);
    }
    if (core_.options.metric == Metric::kInnerProduct) NoteLength(vertex);
  }
  core_.PublishCounters();
}

void Tuner::NoteRefinements(size_t count) {
  for (size_t i = 0; i < count; ++i) {
    ++core_.counters.untuned_refinements;
    const uint64_t number = ++core_.counters.refinements;
    if (LearnsEntries() && IsTestDue(number)) TestAtRandom(number);
  }
  core_.PublishCounters();
}

void Tuner::TuneIfDue(const ProgressFunction& progress) {
  const size_t size = current_.graph.vertex_count();
  const Counters& counters = core_.counters;
  // An index with the paper's range is kept up only once it has been asked to calibrate.
  const bool wanted = !core_.options.paper_range || current_.calibration.current().probes > 0;
  if (wanted && size >= kMinSizeToCalibrate &&
      (3 * counters.untuned_changes >= size || counters.untuned_refinements >= size)) {
    Tune(core_.kept_queries, Care::kQuick, progress).IgnoreError();
  }
}

absl::Status Tuner::Tune(std::vector<float> queries, Care care, const ProgressFunction& progress) {
  const size_t size = current_.graph.vertex_count();
  if (size < kMinSizeToCalibrate) {
    core_.kept_queries = std::move(queries);
    return absl::OkStatus();
  }
  CREG_ASSIGN_OR_RETURN(const DataScale scale, DataScale::Of(searched_));
  CalibrationRequest request = {.scale = scale, .queries = queries, .progress = progress};
  if (care == Care::kQuick) {
    const size_t changes = core_.counters.untuned_changes + core_.counters.untuned_refinements;
    request.budget = {std::clamp(changes, size / 3, size), ExtensionOptions::Of(core_.options)};
  }

  LearntEntries& entries = current_.graph.entries();
  const std::vector<Vertex> old_for_clusters = entries.for_clusters.ToVector();
  const std::vector<Vertex> old_for_queries = entries.for_queries.ToVector();
  if (LearnsEntries()) {
    entries.for_clusters.Assign(EntriesForClusters(searched_, team_));
    std::vector<Vertex> answers = OutstandingVertices(searched_, scale);
    for (const Vertex answer : FrequentAnswers(searched_, queries, team_)) {
      if (std::ranges::count(answers, answer) == 0) answers.push_back(answer);
    }
    entries.for_queries.Assign(answers);
  }
  const absl::Status outcome = Calibrate(request);
  if (outcome.ok()) {
    core_.kept_queries = std::move(queries);
  } else {
    entries.for_clusters.Assign(old_for_clusters);
    entries.for_queries.Assign(old_for_queries);
  }
  return outcome;
}

absl::Status Tuner::CalibrateAsLoaded() {
  const size_t size = current_.graph.vertex_count();
  if (size < kMinSizeToCalibrate || core_.options.paper_range || core_.counters.has_random_edges)
    return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(const DataScale scale, DataScale::Of(searched_));
  // It has half of a build's budget, since somebody is waiting for the index.
  return Calibrate({.scale = scale,
                    .queries = core_.kept_queries,
                    .budget = {{size / 2, ExtensionOptions::Of(core_.options)}}});
}

absl::Status Tuner::Calibrate(const CalibrationRequest& request) {
  CREG_ASSIGN_OR_RETURN(const Calibration measured, MeasureCalibration(searched_, request, team_));
  current_.calibration.Replace(std::make_unique<Calibration>(measured));
  core_.counters.untuned_changes = core_.counters.untuned_refinements = 0;
  core_.PublishCounters();
  return absl::OkStatus();
}

}  // namespace creg
