#ifndef CREG_OPTIONS_H_
#define CREG_OPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "absl/status/status.h"
#include "creg/metric.h"

namespace creg {

inline constexpr size_t kMaxDimension = 65536;
inline constexpr size_t kMaxDegree = 1024;
inline constexpr size_t kMaxSize = (size_t{1} << 31) - 1;
inline constexpr size_t kMaxThreads = 256;
// Larger components could overflow a float32 distance.
inline constexpr float kMaxComponent = 1e15f;

// Must be symmetric, safe to call from many threads, and must not throw. NaN counts as far away.
using DistanceFunction = std::function<float(std::span<const float>, std::span<const float>)>;

// Which edge (b, n) of a near vertex b gives way to a new vertex. The values are stored in files.
enum class Scheme {
  kA = 0,  // The one whose n is nearest to the new vertex.
  kB = 1,  // The shortest.
  kC = 2,  // The longest. The paper's choice for data of high intrinsic dimension.
  kD = 3,  // The one that leaves the lowest average neighbour distance.
};

// What a search scores on its way. The distances that it returns are exact with either.
enum class Codes {
  kNone = 0,  // The float32 vectors.
  // Bytes, in place of the floats, if all values are whole and fit one. Otherwise short codes
  // beside the floats, from which the nearest are reranked.
  kAuto = 1,
};

// The defaults are the paper's settings for SIFT1M, except where a comment says otherwise.
struct IndexOptions {
  size_t dimension = 0;
  Metric metric = Metric::kL2;
  DistanceFunction distance = nullptr;  // Set exactly when the metric is kCustom.

  // Edges per vertex: even, and at least 4. Each costs 8 bytes, or 4 in a ReadOnlyIndex.
  uint32_t degree = 30;

  // Adding a vector (Algorithm 2).
  Scheme scheme = Scheme::kD;
  bool check_mrng = true;   // Prefer neighbours that lie in different directions.
  uint32_t extend_k = 0;    // Candidates to search for: at least `degree`. 0 means twice that.
  float extend_eps = 0.1f;  // The range of that search.

  // Refining (Algorithms 4 and 5).
  uint32_t optimize_k = 0;  // 0 means `degree`.
  float optimize_eps = 0.001f;
  uint32_t optimize_rounds = 5;  // Swaps to try before an edge is put back.
  // Algorithm 5 treats only edges that fail the MRNG check, which takes a triangle. A random graph
  // has too few of them, and improves only if every edge is tried.
  bool refine_all_edges = false;

  // A search starts at the nearest of this many spread-out vertices. The paper uses 1.
  uint32_t entry_vertices = 16;

  // The same seed, settings and calls give the same index, byte for byte.
  uint64_t seed = 0;

  // Faster to search and to build. It does not apply to Metric::kCustom.
  Codes codes = Codes::kNone;

  // These three go beyond the paper, which has them all off.
  // Stores near vectors near each other, and inserts those of a batch in such an order.
  bool locality_order = true;
  // Picks the next vertex of a search one step early, so that its neighbours arrive in time.
  bool look_ahead = true;
  // Refines by swapping pairs of edges around one vertex, with one search for all of them, in place
  // of Algorithms 4 and 5. `refine_all_edges` belongs to those, and so overrules it.
  bool local_refinement = true;
};

// Names the first setting that is out of range.
absl::Status Validate(const IndexOptions& options);

// The work of one search.
struct SearchStats {
  uint64_t distance_computations = 0;
  uint64_t hops = 0;
};

class Filter;

struct SearchOptions {
  size_t k = 10;

  // Buys recall with time: the search goes on while a vertex lies within (1 + eps) times the k-th
  // distance. Above -1; useful from about -0.1 to 0.3.
  float eps = 0.1f;

  // Stops the search early, possibly with fewer than k results. 0 means no limit.
  size_t max_distance_computations = 0;

  SearchStats* stats = nullptr;  // Filled if set.

  // If set, only what it admits is returned: k of them, or all there are. See filter.h.
  const Filter* filter = nullptr;
};

struct Neighbor {
  uint64_t id;
  float distance;

  bool operator==(const Neighbor&) const = default;
};

struct LoadOptions {
  DistanceFunction distance = nullptr;  // Needed for an index built with Metric::kCustom.

  // For a ReadOnlyIndex: search the file where it lies, so that processes share one copy, which
  // need not fit in memory. It is checked all the same. Save() may replace the file meanwhile;
  // nothing may write into it. Searches are a little slower, for lack of huge pages.
  bool mmap = false;
};

}  // namespace creg

#endif  // CREG_OPTIONS_H_
