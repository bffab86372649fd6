#ifndef CREG_GRAPH_EXTENSION_H_
#define CREG_GRAPH_EXTENSION_H_

#include <span>
#include <vector>

#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph_draft.h"
#include "creg/search/searcher.h"

namespace creg {

// The paper's Algorithm 2, as a plan and its commit.

// The links of a new vertex, in pairs (b, n). Each pair is an edge that gives way to it.
using Insertion = std::vector<Link>;

// About the most that one insertion's search spends once it has arrived, unless it has the paper's
// range.
size_t MostDistancesOfInsertion(const ExtensionOptions& options, size_t degree);

// Plans the insertion of `vertex`, which is among the vectors and not yet in the graph, and changes
// nothing. The graph has more vertices than its degree. `previous` is the vertex that was inserted
// just before, or kNoVertex.
Insertion PlanInsertion(const StoredVectors& vectors, const ExtensionOptions& options,
                        const GraphDraft& graph, Vertex vertex, Vertex previous);

// Lines 13 and 14 of the listing. The new vertex gets all of its links before any edge leads to it.
void ApplyInsertion(Vertex vertex, std::span<const Link> links, GraphDraft& draft);
Vertex CommitInsertion(std::span<const Link> links, Graph& graph);

// Adapts a plan for the graph's next vertex to what has been committed since it was made: where an
// edge (b, n) has gone, b gives up another. It returns false if so many have gone that the vertex
// should be planned anew. That happens when a near vertex was planned at the same time, unseen.
bool RepairInsertion(const Space& space, Scheme scheme, const Graph& graph, Insertion& links);

// Adds the next vertex to a graph that has at most `degree` vertices, with an edge to each.
Vertex ExtendCompleteGraph(const Space& space, Graph& graph);

// Plans the graph's next vertex on random edges. The graph stays regular and connected, but is of
// no use for search until it is refined.
Insertion PlanRandomInsertion(const Space& space, uint64_t seed, const Graph& graph);

}  // namespace creg

#endif  // CREG_GRAPH_EXTENSION_H_
