#ifndef CREG_GRAPH_PROPERTIES_H_
#define CREG_GRAPH_PROPERTIES_H_

#include <cstddef>
#include <cstdint>

#include "creg/graph/graph.h"
#include "creg/vector_store/space.h"

namespace creg {

// Every vertex has min(degree, size - 1) distinct neighbours other than itself.
bool IsRegular(const Graph& graph);

// Every edge is stored at both ends, with one weight.
bool IsSymmetric(const Graph& graph);

bool IsConnected(const Graph& graph);

// Whether a graph from outside, whose neighbours are in range, is fit to be extended and refined.
absl::Status CheckInvariants(const Graph& graph);

// Every weight is pinned, or is its edge's distance up to the rounding of an instruction set.
bool WeightsAreDistances(const Graph& graph, const Space& space);

// The paper's equation 3: the mean weight of the edges that are not pinned. 0 without edges.
double AverageNeighborDistance(const Graph& graph);

// The paper's equation 2: the share of a vertex's neighbours that are among as many of its true
// nearest, ties included. By brute force, over `sample` evenly spaced vertices. 1 without edges.
double GraphQuality(const Graph& graph, const Space& space, size_t sample);

}  // namespace creg

#endif  // CREG_GRAPH_PROPERTIES_H_
