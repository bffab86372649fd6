#include "creg/graph/construction.h"

#include <algorithm>
#include <utility>

#include "creg/graph/extension.h"

namespace creg {
namespace {

Vertex LastVertexOf(const Graph& graph) { return graph.NthVertex(graph.vertex_count() - 1); }

Vertex InsertAlone(const StoredVectors& vectors, const ExtensionOptions& options, Graph& graph) {
  if (graph.vertex_count() <= graph.degree()) return ExtendCompleteGraph(vectors.space, graph);
  return CommitInsertion(
      PlanInsertion(vectors, options, GraphDraft(graph), graph.size(), LastVertexOf(graph)), graph);
}

// Each vertex of the run sees those before it, in the draft.
void PlanRun(const StoredVectors& vectors, const ExtensionOptions& options, const Graph& graph,
             Run run, std::span<Insertion> plans) {
  GraphDraft draft(graph);
  for (size_t i = run.begin; i < run.end; ++i) {
    const Vertex vertex = graph.size() + i;
    plans[i] =
        PlanInsertion(vectors, options, draft, vertex, i > run.begin ? vertex - 1 : kNoVertex);
    if (i + 1 < run.end) ApplyInsertion(vertex, plans[i], draft);
  }
}

}  // namespace

void InsertionSchedule::SpreadRuns(std::span<const size_t> pass_ends,
                                   std::vector<Vertex>& order) const {
  if (threads == 1) return;
  // Lane j holds the j-th run of every round.
  std::vector<std::vector<Run>> lanes;
  for (size_t added = 0; added < count;) {
    const std::vector<Run> round = RoundAfter(added);
    lanes.resize(std::max(lanes.size(), round.size()));
    for (size_t j = 0; j < round.size(); ++j) {
      lanes[j].push_back({added + round[j].begin, added + round[j].end});
    }
    added += round.back().end;
  }
  std::vector<Vertex> spread(count);
  size_t next = 0;
  for (const size_t pass_end : pass_ends) {
    const size_t pass_begin = next;
    for (const std::vector<Run>& lane : lanes) {
      for (const Run run : lane) {
        for (size_t i = std::max(run.begin, pass_begin); i < std::min(run.end, pass_end); ++i) {
          spread[i] = order[next++];
        }
      }
    }
  }
  order = std::move(spread);
}

void InsertRound(const StoredVectors& vectors, const ExtensionOptions& options,
                 std::span<const Run> round, ThreadTeam& team, Graph& graph,
                 absl::FunctionRef<void(Vertex)> on_linked) {
  const size_t count = round.back().end;
  if (count == 1 || graph.vertex_count() <= graph.degree()) {
    for (size_t i = 0; i < count; ++i) on_linked(InsertAlone(vectors, options, graph));
    return;
  }
  std::vector<Insertion> plans(count);
  team.ForEach(round.size(), [&](size_t i) { PlanRun(vectors, options, graph, round[i], plans); });

  for (size_t i = 0; i < count; ++i) {
    if (i + 1 < count) {
      for (const Link link : plans[i + 1]) graph.Prefetch</*kForWriting=*/true>(link.to);
    }
    on_linked(RepairInsertion(vectors.space, options.scheme, graph, plans[i])
                  ? CommitInsertion(plans[i], graph)
                  : InsertAlone(vectors, options, graph));
  }
}

Vertex InsertAtRandom(const Space& space, uint64_t seed, Graph& graph) {
  if (graph.vertex_count() <= graph.degree()) return ExtendCompleteGraph(space, graph);
  return CommitInsertion(PlanRandomInsertion(space, seed, graph), graph);
}

}  // namespace creg
