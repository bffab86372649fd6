#include "experiments/harness/graph_statistics.h"

#include <algorithm>
#include <span>
#include <vector>

#include "baselines/vector_file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

constexpr size_t kStarts = 20;
constexpr ExplorationSample kQualitySample = {.count = 500, .k = 1000};

using Adjacency = std::vector<std::span<const uint32_t>>;

absl::StatusOr<Adjacency> Split(std::span<const uint32_t> words, size_t size) {
  Adjacency graph;
  while (!words.empty() && words[0] < words.size()) {
    graph.push_back(words.subspan(1, words[0]));
    if (std::ranges::any_of(graph.back(), [&](uint32_t to) { return to >= size; })) break;
    words = words.subspan(1 + words[0]);
  }
  if (!words.empty() || graph.size() != size) {
    return absl::InternalError("the worker wrote a malformed graph");
  }
  return graph;
}

double Reachability(const Adjacency& graph) {
  const size_t starts = std::min(kStarts, graph.size());
  double total = 0;
  for (size_t start = 0; start < starts; ++start) {
    std::vector<uint32_t> reached = {static_cast<uint32_t>(start * graph.size() / starts)};
    std::vector<bool> seen(graph.size());
    seen[reached[0]] = true;
    for (size_t i = 0; i < reached.size() && reached.size() < graph.size(); ++i) {
      for (const uint32_t to : graph[reached[i]]) {
        if (!seen[to]) reached.push_back(to);
        seen[to] = true;
      }
    }
    total += reached.size();
  }
  return total / (starts * graph.size());
}

// The paper's equation 2. Empty where no vertex has an edge.
absl::StatusOr<std::optional<double>> Quality(const Adjacency& graph, const Dataset& dataset) {
  if (graph.size() < 2) return std::nullopt;
  CREG_ASSIGN_OR_RETURN(const QuerySet sample,
                        ExplorationQueries(dataset, kQualitySample, nullptr));
  double total = 0;
  size_t counted = 0;
  for (size_t i = 0; i < sample.count; ++i) {
    const std::span<const uint32_t> neighbors = graph[sample.vertices[i]];
    const size_t degree = std::min(neighbors.size(), sample.k);
    if (degree == 0) continue;
    for (const uint32_t nearest : std::span(sample.truth).subspan(i * sample.k, degree)) {
      if (std::ranges::find(neighbors, nearest) != neighbors.end()) total += 1.0 / degree;
    }
    ++counted;
  }
  return counted == 0 ? std::nullopt : std::optional(total / counted);
}

// The paper's equation 3, with each vertex's own degree.
absl::StatusOr<std::optional<double>> AverageDistance(const Adjacency& graph,
                                                      const Dataset& dataset) {
  CREG_ASSIGN_OR_RETURN(const auto base,
                        baselines::VectorFile::Open(dataset.base_path, graph.size()));
  CREG_ASSIGN_OR_RETURN(const Space space, base.ToSpace(dataset.metric));
  QueryBuffer buffer;
  double total = 0;
  size_t counted = 0;
  std::vector<float> distances;
  for (Vertex from = 0; from < graph.size(); ++from) {
    distances.resize(graph[from].size());
    space.Score(space.QueryOf(from, buffer), graph[from], kUnbounded, distances.data());
    for (const double distance : distances) total += distance / distances.size();
    counted += !distances.empty();
  }
  return counted == 0 ? std::nullopt : std::optional(total / counted);
}

}  // namespace

absl::StatusOr<GraphRecord> GraphStatistics(const std::string& graph_path, const Dataset& dataset) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(graph_path));
  std::vector<uint32_t> words(file.size() / sizeof(uint32_t));
  CREG_RETURN_IF_ERROR(file.ReadAt(0, words.data(), words.size() * sizeof(uint32_t)));
  CREG_ASSIGN_OR_RETURN(const Adjacency graph, Split(words, dataset.base_count));

  std::vector<bool> has_incoming(graph.size());
  for (const std::span<const uint32_t> neighbors : graph) {
    for (const uint32_t to : neighbors) has_incoming[to] = true;
  }
  const auto [fewest, most] = std::ranges::minmax(graph, {}, [](auto row) { return row.size(); });
  GraphRecord record;
  record.min_degree = fewest.size();
  record.mean_degree = static_cast<double>(words.size() - graph.size()) / graph.size();
  record.max_degree = most.size();
  record.no_incoming = std::count(has_incoming.begin(), has_incoming.end(), false);
  record.reachability = Reachability(graph);
  CREG_ASSIGN_OR_RETURN(record.graph_quality, Quality(graph, dataset));
  CREG_ASSIGN_OR_RETURN(record.average_neighbor_distance, AverageDistance(graph, dataset));
  return record;
}

}  // namespace creg::experiments
