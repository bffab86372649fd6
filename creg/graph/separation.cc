#include "creg/graph/separation.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace creg {
namespace {

// A breadth-first search from all sources at once. Sources whose searches meet form a group, which
// is named after one of them. Calls on_path(edge) for each edge of the paths by which they met.
std::optional<Edge> Connect(const GraphDraft& graph, std::span<const Vertex> sources,
                            const auto& on_path) {
  struct Visit {
    uint32_t source;  // A position in `sources`, as are the indices of the next two.
    Vertex parent;
  };
  std::vector<uint32_t> group_of(sources.size());
  std::vector<size_t> queued(sources.size(), 1);
  std::iota(group_of.begin(), group_of.end(), 0);
  absl::flat_hash_map<Vertex, Visit> visits;
  for (uint32_t i = 0; i < sources.size(); ++i) visits[sources[i]] = {i, kNoVertex};
  const auto walk_back = [&](Vertex vertex) {
    for (Vertex parent = 0; (parent = visits[vertex].parent) != kNoVertex; vertex = parent) {
      on_path(Edge{vertex, parent});
    }
  };

  std::vector<Vertex> queue(sources.begin(), sources.end());
  for (size_t next = 0, groups = sources.size(); groups > 1; ++next) {
    const Vertex vertex = queue[next];
    const uint32_t group = group_of[visits[vertex].source];
    for (const Vertex neighbor : graph.neighbors(vertex)) {
      const auto [entry, is_new] = visits.try_emplace(neighbor, Visit{group, vertex});
      if (is_new) {
        queue.push_back(neighbor);
        ++queued[group];
      } else if (const uint32_t met = group_of[entry->second.source]; met != group) {
        std::ranges::replace(group_of, met, group);
        queued[group] += queued[met];
        --groups;
        on_path(Edge{vertex, neighbor});
        walk_back(vertex);
        walk_back(neighbor);
      }
    }
    if (--queued[group] == 0 && groups > 1) {
      const auto other = std::ranges::find_if(group_of, [&](uint32_t g) { return g != group; });
      return Edge{sources[group], sources[*other]};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Edge> FindSeparated(const GraphDraft& graph, std::span<const Vertex> sources) {
  return Connect(graph, sources, [](Edge) {});
}

void AddWitnesses(const GraphDraft& graph, EdgeEdit& edit) {
  std::vector<Vertex> ends;
  for (const SlotChange& change : edit.changes) {
    if (std::ranges::count(ends, change.vertex) == 0) ends.push_back(change.vertex);
  }
  Connect(graph, ends, [&](Edge edge) { GraphDraft::AddWitness(edge, edit); });
}

}  // namespace creg
