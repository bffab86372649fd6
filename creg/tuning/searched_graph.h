#ifndef CREG_TUNING_SEARCHED_GRAPH_H_
#define CREG_TUNING_SEARCHED_GRAPH_H_

#include <cstddef>
#include <cstdint>

#include "creg/graph/graph.h"
#include "creg/search/searcher.h"

namespace creg {

// What a query meets. Tuning reads it under the writer's lock, so it does not change meanwhile.
struct SearchedGraph {
  const Graph& graph;
  StoredVectors vectors;
  uint32_t entry_vertices;
};

}  // namespace creg

#endif  // CREG_TUNING_SEARCHED_GRAPH_H_
