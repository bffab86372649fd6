#ifndef CREG_TUNING_ENTRY_CHOICE_H_
#define CREG_TUNING_ENTRY_CHOICE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "creg/base/thread_team.h"
#include "creg/tuning/data_scale.h"
#include "creg/tuning/searched_graph.h"

namespace creg {

// Which entries an index learns. All of this needs the vectors in memory and the edges' weights.
//
// A cluster of more vertices than the degree keeps few edges to the outside, and a search that has
// entered one does not leave it. So stored vectors are searched for, as tests, and one whose search
// ends far from it becomes an entry. Data without such clusters gets few entries or none.

// One in so many vertices is tested. The more clusters are known, the smaller they are taken to be.
size_t VerticesPerTest(size_t vertices, size_t clusters);

struct ReachTest {
  Vertex vertex;
  uint64_t number;  // It seeds the test's random entries.
};

// Whether a narrow search from some random entries and from `learnt` ends far from the vertex.
bool IsOutOfReach(const SearchedGraph& searched, std::span<const Vertex> learnt, ReachTest test);

// Tests vertices all over the graph, starting with no learnt entry, and returns those it needed.
std::vector<Vertex> EntriesForClusters(const SearchedGraph& searched, ThreadTeam& team);

// The few answers to `queries`, which lie back to back, that bring all of them nearest.
std::vector<Vertex> FrequentAnswers(const SearchedGraph& searched, std::span<const float> queries,
                                    ThreadTeam& team);

// Under the inner product, so many of the vectors that stand out by their length are entries.
inline constexpr size_t kMostOutstandingEntries = 256;
std::vector<Vertex> OutstandingVertices(const SearchedGraph& searched, const DataScale& scale);

}  // namespace creg

#endif  // CREG_TUNING_ENTRY_CHOICE_H_
