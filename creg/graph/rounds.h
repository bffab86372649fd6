#ifndef CREG_GRAPH_ROUNDS_H_
#define CREG_GRAPH_ROUNDS_H_

#include <algorithm>
#include <cstddef>
#include <vector>

namespace creg {

// How insertions and refinement iterations are shared among threads. The work goes in rounds. A
// round is cut into runs; each run is planned on a draft by whichever thread is free, and then the
// calling thread commits all plans in order. The cuts depend on the number of threads and never on
// their timing, and so does the result.

// The work from `begin` to `end`, counted from the start of its round.
struct Run {
  size_t begin;
  size_t end;
};

// Cuts the next round off `remaining` steps. One thread commits each step before it plans the next.
inline std::vector<Run> NextRound(size_t remaining, size_t vertices, size_t threads) {
  // Runs do not see each other, so a round is a small part of the graph, and conflicts are rare.
  constexpr size_t kVerticesPerStep = 64;
  // The drafts of longer rounds would outgrow the second-level cache.
  constexpr size_t kMostStepsPerThread = 256;

  const size_t most = threads == 1 ? 1 : kMostStepsPerThread * threads;
  const size_t steps =
      std::min(remaining, std::clamp<size_t>(vertices / kVerticesPerStep, 1, most));
  // Long runs keep their caches warm, and short ones at the end let the threads finish together. So
  // each thread gets a run from the first two thirds of the steps, one from two thirds of the rest,
  // and so on.
  const size_t shortest = std::max<size_t>(1, steps / (64 * threads));
  std::vector<Run> runs;
  for (size_t begin = 0; begin < steps;) {
    const size_t length = std::max(2 * (steps - begin) / (3 * threads), shortest);
    for (size_t i = 0; i < threads && begin < steps; ++i, begin = runs.back().end) {
      runs.push_back({begin, std::min(steps, begin + length)});
    }
  }
  return runs;
}

}  // namespace creg

#endif  // CREG_GRAPH_ROUNDS_H_
