#include "creg/graph/construction.h"

#include <algorithm>
#include <span>
#include <vector>

#include "creg/base/random.h"
#include "creg/graph/extension.h"

namespace creg {
namespace {

constexpr size_t kBatchPerThread = 32;
// A batch is searched for in the graph as it was before: it must be a small part of it.
constexpr size_t kVerticesPerBatchMember = 64;
// Copying the edges of so many vertices costs a small part of one insertion.
constexpr size_t kCopiedVerticesPerInsertion = 64;

// Brings the edges of `copy` up to `graph`, which has since only been extended. Every vertex that
// an extension has changed is then beside a new one.
void CatchUp(const Graph& graph, Graph& copy) {
  const auto copy_row = [&](Vertex vertex) {
    std::ranges::copy(graph.neighbors(vertex), copy.neighbor_rows()[vertex].begin());
  };
  for (const size_t old_size = copy.size(); copy.size() < graph.size();) {
    const Vertex added = copy.AddIsolatedVertex();
    copy_row(added);
    for (const Vertex neighbor : graph.neighbors(added)) {
      if (neighbor < old_size) copy_row(neighbor);
    }
  }
}

class Construction {
 public:
  Construction(const Space& space, const IndexOptions& options, ThreadTeam& team, Graph& graph)
      : space_(space), options_(options), team_(team), graph_(graph) {}

  void SearchThenLink(const std::function<bool()>& go_on) {
    std::vector<Candidates> room(MaxBatch());
    while (graph_.size() < space_.size() && (!go_on || go_on())) {
      const size_t first = graph_.size();
      const std::span batch = BatchFrom(first, room);
      team_.ForEach(batch.size(), [&](size_t i) {
        FindCandidates(space_, graph_, options_, first + i, batch[i]);
      });
      Link(batch);
    }
  }

  // Only one thread can link, so the others search for the next batch meanwhile. They do so in a
  // copy of the edges, or the result would depend on their timing.
  absl::Status SearchWhileLinking(const std::function<bool()>& go_on) {
    Graph copy(graph_.degree());
    CREG_RETURN_IF_ERROR(copy.neighbor_rows().Reserve(graph_.room()));
    copy.neighbor_rows().Resize(graph_.room());
    std::vector<Candidates> room(MaxBatch());
    std::vector<Candidates> other_room(room.size());
    std::span<const Candidates> found;
    while (graph_.size() < space_.size() && (!go_on || go_on())) {
      CatchUp(graph_, copy);
      const size_t first = graph_.size() + found.size();
      const std::span batch = BatchFrom(first, room);
      team_.ForEach(1 + batch.size(), [&](size_t task) {
        if (task == 0) return Link(found);
        FindCandidates(space_, copy, options_, first + task - 1, batch[task - 1]);
      });
      found = batch;
      room.swap(other_room);
    }
    return absl::OkStatus();
  }

 private:
  size_t MaxBatch() const {
    const size_t threads = team_.asked_size();
    return threads == 1 ? 1 : std::min(space_.size() - graph_.size(), kBatchPerThread * threads);
  }

  std::span<Candidates> BatchFrom(size_t first, std::span<Candidates> room) const {
    const size_t most = std::clamp<size_t>(first / kVerticesPerBatchMember, 1, room.size());
    return room.first(std::min(space_.size() - first, most));
  }

  void Link(std::span<const Candidates> batch) {
    for (const Candidates& one : batch) ExtendGraph(space_, options_, one, graph_);
  }

  const Space& space_;
  const IndexOptions& options_;
  ThreadTeam& team_;
  Graph& graph_;
};

}  // namespace

absl::Status AddMissingVertices(const Space& space, const IndexOptions& options, ThreadTeam& team,
                                Graph& graph, const std::function<bool()>& go_on) {
  Construction construction(space, options, team, graph);
  const size_t missing = space.size() - graph.size();
  if (team.asked_size() > 1 && missing * kCopiedVerticesPerInsertion > graph.size()) {
    return construction.SearchWhileLinking(go_on);
  }
  construction.SearchThenLink(go_on);
  return absl::OkStatus();
}

void AddMissingVerticesAtRandom(const Space& space, uint64_t seed, Graph& graph) {
  while (graph.size() < space.size()) {
    const Vertex vertex = graph.AddIsolatedVertex();
    if (vertex <= graph.degree()) {
      for (Vertex b = 0; b < vertex; ++b) graph.AddEdge(vertex, b, space.Between(vertex, b));
      continue;
    }
    Random random(seed, vertex);
    while (graph.HasEdge(vertex, vertex)) {
      const Vertex b = random.Below(vertex);
      const Vertex n = graph.neighbors(b)[random.Below(graph.degree())];
      if (graph.HasEdge(vertex, b) || graph.HasEdge(vertex, n)) continue;
      graph.SplitEdge(vertex, {b, space.Between(vertex, b)}, {n, space.Between(vertex, n)});
    }
  }
}

}  // namespace creg
