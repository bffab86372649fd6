#ifndef CREG_TUNING_TRACE_H_
#define CREG_TUNING_TRACE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "creg/tuning/calibration.h"
#include "creg/tuning/searched_graph.h"

namespace creg {

// The order in which a search expands vertices does not depend on its stopping rule. So one wide
// search, a trace, tells what every narrower one would have cost and found.

// The values of a knob that are tried, in rising order, some percent apart.
inline constexpr size_t kRungs = 200;
float ValueAtRung(Calibration::Knob knob, size_t k, size_t rung);

// What some traces add up to. The sums are whole numbers, so their order does not matter.
struct Tally {
  struct Rung {
    uint64_t hits = 0;
    uint64_t squared_hits = 0;
    uint64_t distances = 0;
    uint64_t unfinished = 0;  // The traces that ended before this setting would have.
  };
  using Ladder = std::array<Rung, kRungs>;

  void Add(const Tally& other);

  size_t probes = 0;
  uint64_t distances = 0;
  // For each measured k: the hits that came only in the second half of a trace's width.
  std::array<uint64_t, Calibration::kMeasuredK.size()> late_hits = {};
  std::array<std::array<Ladder, 2>, Calibration::kMeasuredK.size()> ladders = {};
};

// A query to measure: `values` as a caller would give them, or else a stored vector. The search
// does not see that vector's own vertex. Its neighbours then lack an edge each, which makes it a
// little harder than one for a new vector. Joining them in pairs instead flatters the recall.
struct Probe {
  std::span<const float> values = {};
  Vertex stored = kNoVertex;
  // A new vector has no copies, so those of a stored one are hidden too, unless this is set.
  bool sees_copies = false;
};

struct TraceOptions {
  DataScale scale;
  size_t width;  // Of the beam. It is above the largest measured k.
  // Whether a scan tells the true neighbours. Otherwise they are the nearest that the trace saw.
  bool scan;
};

// Traces one probe, and adds it to the tally. It fails only if vectors on disk cannot be read.
absl::Status Trace(const SearchedGraph& searched, const TraceOptions& options, const Probe& probe,
                   Tally& tally);

}  // namespace creg

#endif  // CREG_TUNING_TRACE_H_
