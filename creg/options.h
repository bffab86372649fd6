#ifndef CREG_OPTIONS_H_
#define CREG_OPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "creg/vectors.h"

namespace creg {

inline constexpr size_t kMaxDimension = 65536;
inline constexpr size_t kMaxDegree = 1024;
inline constexpr size_t kMaxSize = (size_t{1} << 31) - 1;
inline constexpr size_t kMaxThreads = 256;
// Larger components could overflow a float32 distance.
inline constexpr float kMaxComponent = 1e15f;

// Must be symmetric, safe to call from many threads, and must not throw. NaN counts as far away.
using DistanceFunction = std::function<float(std::span<const float>, std::span<const float>)>;

// Is called often during a long call, on the calling thread, with how much is done. If it returns
// false, the call ends as cancelled. It may search the index, but not change or save it.
using ProgressFunction = std::function<bool(size_t done)>;

// Which edge (b, n) of a near vertex b gives way to a new vertex.
enum class Scheme {
  kA = 0,  // The one whose n is nearest to the new vertex.
  kB = 1,  // The shortest.
  kC = 2,  // The longest. The paper's choice for data of high intrinsic dimension.
  kD = 3,  // The one that leaves the lowest average neighbour distance.
};

// What a search scores on its way. The distances that it returns are exact with each.
enum class Codes {
  kNone = 0,  // The vectors themselves.
  // The codes that a trial on the data speaks for: often rotated, and of fewer dimensions. Bytes
  // also take the place of the floats, if all values are whole and fit one. Storage() tells what
  // was chosen.
  kAuto = 1,
  // Lossy codes beside the vectors, of so many bits a dimension. The nearest are then reranked.
  kBits8 = 2,
  kBits4 = 3,
};

// How the components of a vector are stored. Queries may be any floats with each.
enum class DataType {
  kFloat32 = 0,
  kFloat16 = 1,  // Values are rounded to half precision, and must be at most 65,504 in size.
  kInt8 = 2,     // Values must be whole numbers from -128 to 127.
  kUint8 = 3,    // Values must be whole numbers from 0 to 255.
};

// What the graph is built on under the inner product. Searches rank by the product itself with
// each.
enum class Geometry {
  kAuto = 0,   // One of the next two, whichever does better on a sample. Storage() tells which.
  kPlain = 1,  // The negated product.
  // The squared L2 distance between vectors that one more component has made equally long.
  kLifted = 2,
};

// How Refine() improves the edges of a vertex.
enum class Refinement {
  kAuto = 0,     // kLocal, or kPrinted if IndexOptions::local_refinement is off.
  kLocal = 1,    // It swaps pairs of edges, with one search for all of them. Not in the paper.
  kPrinted = 2,  // Algorithms 4 and 5, as the paper prints them.
  // As its authors' program: in Algorithm 4, the two vertices that lack an edge take turns.
  kAuthors = 3,
  // As that program was for the paper's random graph: it also tries each vertex's longest edge.
  kLongestEdge = 4,
};

// The settings that an index is created with, and that its file keeps. The defaults are the paper's
// for SIFT1M, except where a comment says otherwise. option_table.h lists them by purpose.
struct IndexOptions {
  // The algorithms exactly as published. Set the dimension, and the rest as needed, on the result.
  static IndexOptions Paper() {
    return {.entry_vertices = 1,
            .locality_order = false,
            .look_ahead = false,
            .local_refinement = false,
            .geometry = Geometry::kPlain,
            .paper_range = true};
  }

  size_t dimension = 0;  // Under Metric::kHamming it counts bits.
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

  // A search starts at the nearest of this many spread-out vertices, and of those that the index
  // learns for clusters and queries. With 1, as in the paper, it learns none.
  uint32_t entry_vertices = 16;

  // The same seed, settings and calls give the same index, byte for byte, in one build and on one
  // SimdLevel.
  uint64_t seed = 0;

  // Codes are faster to search and to build. They do not apply to a custom metric or to bits.
  Codes codes = Codes::kNone;

  // These three go beyond the paper, which has them all off.
  // Stores near vectors near each other, and inserts those of a batch in such an order.
  bool locality_order = true;
  // Picks the next vertex of a search early, so that its edges and neighbours arrive in time.
  bool look_ahead = true;
  // Refines by swapping pairs of edges around one vertex, with one search for all of them, in place
  // of Algorithms 4 and 5. `refine_all_edges` belongs to those, and so overrules it.
  bool local_refinement = true;

  // A custom metric needs float32. Metric::kHamming always stores bits.
  DataType dtype = DataType::kFloat32;

  Geometry geometry = Geometry::kAuto;  // Only the inner product has a use for it.

  // Searches and insertions stop by the paper's rule alone, with no floor on their width and no cap
  // on their range. The index then calibrates itself only when it is asked to.
  bool paper_range = false;

  Refinement refinement = Refinement::kAuto;
};

// Names the first setting that is out of range, or that does not go with another.
absl::Status Validate(const IndexOptions& options);

struct AddOptions {
  // Up to kMaxThreads. The same calls with the same number give the same index.
  size_t threads = 1;

  // Gets how many of the batch are in the index. A cancelled call keeps those. They are not the
  // first rows, but Contains() tells which they are.
  ProgressFunction progress = nullptr;

  // Lets an id that is in use take its new vector. Each id changes in one step: no query finds it
  // missing from the index, and none returns it twice.
  bool replace = false;

  // Links the vectors at random, as the paper does to show what refinement alone achieves.
  bool random_edges = false;
};

struct RefineOptions {
  size_t iterations = 0;  // One treats one vertex. The size of the index is a good start.
  size_t threads = 1;     // The same calls with the same number give the same index.
  ProgressFunction progress = nullptr;  // Gets the iterations so far, which a cancelled call keeps.

  // A sample of real queries. If there are any, an iteration treats the next of them in place of a
  // vertex, and gives the graph the edges that its search lacked. Ordinary refinement keeps those.
  // One query in eight is held back, and if those are 64 or more, the index ends calibrated on
  // them.
  Vectors queries = {};
};

struct CalibrateOptions {
  // A sample of real queries, of which the index keeps up to 4,096 for later calibrations. Without
  // any, stored vectors serve as queries.
  Vectors queries = {};
  size_t threads = 1;                   // The result does not depend on it.
  ProgressFunction progress = nullptr;  // Gets how many queries have been measured.
};

// The work of one search.
struct SearchStats {
  uint64_t distance_computations = 0;
  uint64_t hops = 0;
};

class Filter;

// The eps of a search that names none. It is the float just above 0.1, so it tells itself from a
// 0.1 that was asked for, and arithmetic on it still makes sense.
inline constexpr float kDefaultEps = 0x1.99999cp-4f;

// With neither `recall` nor `eps`, the index picks an effort that gives a recall of 0.95 or more.
struct SearchOptions {
  size_t k = 10;

  // Buys recall with time: the search goes on while a vertex lies within (1 + eps) times the k-th
  // distance. Above -1; useful from about -0.1 to 0.3.
  float eps = kDefaultEps;

  // Stops the search early, possibly with fewer than k results. 0 means no limit.
  size_t max_distance_computations = 0;

  SearchStats* stats = nullptr;  // Filled if set. A batch gives its sum.

  // If set, only what it admits is returned: k of them, or all there are. See filter.h.
  const Filter* filter = nullptr;

  // Scores every vector, whatever eps and the limit above say, and so misses none.
  bool exact = false;

  // Starts at this stored vector, and not at the entry vertices or at the vector being explored.
  std::optional<uint64_t> start_id = std::nullopt;

  // If set, these overrule the index's own settings of the same names.
  std::optional<uint32_t> entry_vertices = std::nullopt;
  std::optional<bool> look_ahead = std::nullopt;

  // Takes the place of eps: the share of the true k nearest to find, above 0 and at most 1. It is
  // a mean, over queries like those that the index was calibrated on. See Index::Calibrate().
  std::optional<double> recall = std::nullopt;
};

// How a batch of queries is run. The answers do not depend on it.
struct BatchOptions {
  size_t threads = 1;                   // Up to kMaxThreads. Each of them may ask the filter.
  ProgressFunction progress = nullptr;  // Gets about how many queries are answered.
};

struct Neighbor {
  uint64_t id;
  float distance;

  bool operator==(const Neighbor&) const = default;
};

enum class Residency { kMemory, kDisk };

struct LoadOptions {
  DistanceFunction distance = nullptr;  // Needed for an index built with Metric::kCustom.

  // For a ReadOnlyIndex: search the file where it lies, so that processes share one copy, which
  // need not fit in memory. It is checked all the same. Save() may replace the file meanwhile;
  // nothing may write into it. Searches are a little slower, for lack of huge pages.
  bool mmap = false;

  // For a ReadOnlyIndex: with kDisk, only codes and edges are loaded, and a query reads from the
  // file just the vectors that it reranks. A file that lacks fitting codes gets them as it is
  // loaded. Bits, and bytes that have no codes, stay in memory.
  Residency vectors = Residency::kMemory;

  // Index::next_id() starts no lower than this. Files of formats 1 and 2 do not store it.
  uint64_t least_next_id = 0;
};

}  // namespace creg

#endif  // CREG_OPTIONS_H_
