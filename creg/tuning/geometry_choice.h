#ifndef CREG_TUNING_GEOMETRY_CHOICE_H_
#define CREG_TUNING_GEOMETRY_CHOICE_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "creg/base/thread_team.h"
#include "creg/graph/algorithm_options.h"
#include "creg/graph/graph.h"
#include "creg/search/searcher.h"

namespace creg {

// What a graph under the inner product is built on. See Geometry.

// Sets the lift of a space for the vectors that it has now, as `asked` says or a trial shows. No
// other thread may be reading. A graph over the space then needs one of the next two.
absl::Status FitGeometry(Geometry asked, Space& space, ThreadTeam& team);

// For a new sphere: computes every weight again, and keeps the edges.
void Reweigh(const Space& space, ThreadTeam& team, Graph& graph);

// For another geometry: makes all edges anew. The graph is not open yet, and has no gaps.
absl::Status Relink(const StoredVectors& vectors, const ExtensionOptions& options, ThreadTeam& team,
                    Graph& graph);

}  // namespace creg

#endif  // CREG_TUNING_GEOMETRY_CHOICE_H_
