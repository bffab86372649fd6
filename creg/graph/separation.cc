#include "creg/graph/separation.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace creg {

std::optional<std::pair<Vertex, Vertex>> FindSeparated(const Graph& graph,
                                                       std::span<const Vertex> sources) {
  // Both by a source's position. A group is named after one of its sources.
  std::vector<size_t> group_of(sources.size());
  std::vector<size_t> queued(sources.size(), 1);
  std::iota(group_of.begin(), group_of.end(), 0);
  absl::flat_hash_map<Vertex, size_t> reached_from;
  for (size_t i = 0; i < sources.size(); ++i) reached_from[sources[i]] = i;

  std::vector<Vertex> queue(sources.begin(), sources.end());
  for (size_t next = 0, groups = sources.size(); groups > 1; ++next) {
    const size_t group = group_of[reached_from[queue[next]]];
    for (const Vertex neighbor : graph.neighbors(queue[next])) {
      const auto [entry, is_new] = reached_from.try_emplace(neighbor, group);
      if (is_new) {
        queue.push_back(neighbor);
        ++queued[group];
      } else if (const size_t met = group_of[entry->second]; met != group) {
        std::ranges::replace(group_of, met, group);
        queued[group] += queued[met];
        --groups;
      }
    }
    if (--queued[group] == 0 && groups > 1) {
      const auto other = std::ranges::find_if(group_of, [&](size_t g) { return g != group; });
      return std::pair(sources[group], sources[*other]);
    }
  }
  return std::nullopt;
}

}  // namespace creg
