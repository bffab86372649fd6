#ifndef CREG_SEARCH_ENTRY_ROUTER_H_
#define CREG_SEARCH_ENTRY_ROUTER_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/rows.h"

namespace creg {

// Where searches start. `graph` has vertex_count() and NthVertex(rank). The routers choose by
// rank, so they pick the same vectors whether or not removals have left gaps in the numbers.

// For queries. Near vectors are stored near each other, so these are spread over the data.
void RouteEvenly(const auto& graph, size_t count, std::vector<Vertex>& seeds) {
  const size_t vertices = graph.vertex_count();
  seeds.resize(std::min(count, vertices));
  for (size_t i = 0; i < seeds.size(); ++i) seeds[i] = graph.NthVertex(i * vertices / seeds.size());
}

// The evenly spaced entries and then the learnt ones. A single entry is the paper's, and stays
// alone. Returns how many are evenly spaced.
size_t RouteQuery(const auto& graph, size_t count, std::vector<Vertex>& seeds) {
  RouteEvenly(graph, count, seeds);
  const size_t spaced = seeds.size();
  if (count > 1) {
    graph.entries().for_queries.AppendTo(seeds);
    graph.entries().for_clusters.AppendTo(seeds);
  }
  return spaced;
}

// For insertions, which would otherwise all leave their long edges around the same few vertices.
void RouteAtRandom(const auto& graph, size_t count, Random random, std::vector<Vertex>& seeds) {
  const size_t vertices = graph.vertex_count();
  seeds.resize(std::min(count, vertices));
  for (Vertex& seed : seeds) seed = graph.NthVertex(random.Below(vertices));
}

}  // namespace creg

#endif  // CREG_SEARCH_ENTRY_ROUTER_H_
