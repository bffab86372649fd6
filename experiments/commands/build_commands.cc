// creg build, import, refine and stats.

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "baselines/worker/json.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "creg/internal/index_access.h"
#include "experiments/commands/command.h"
#include "experiments/commands/deg_import.h"
#include "experiments/commands/input_flags.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kIterationsPerReport = 100;
constexpr uint64_t kMaxIterations = 1e15;

// Before the work, so that none is lost to a bad path, and no input is overwritten.
absl::Status CheckDestination(const std::string& input, const std::string& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(input, output, ignored)) {
    return absl::InvalidArgumentError(output + ": is the input too; name another file");
  }
  return AtomicFile::Create(output).status();
}

void RefineWithProgress(uint64_t iterations, Index& index) {
  ProgressBar bar("Refining");
  for (uint64_t done = 0; done < iterations; done += kIterationsPerReport) {
    index.Refine(std::min(kIterationsPerReport, iterations - done));
    bar.Update(static_cast<double>(done) / iterations);
  }
}

absl::Status AddRows(MatrixReader& reader, size_t threads, Index& index) {
  ProgressBar bar("Building");
  IndexData& data = IndexAccess::Data(index);
  CREG_RETURN_IF_ERROR(data.AppendRows(reader.rows(), [&](size_t, size_t count, float* out) {
    return reader.ReadFloats(count, out);
  }));
  return data.LinkVectors(threads, [&](size_t added) {
    bar.Update(static_cast<double>(added) / reader.rows());
    return true;
  });
}

absl::StatusOr<int> Build(const Arguments& arguments) {
  IndexOptions options;
  CREG_ASSIGN_OR_RETURN(const std::optional<Metric> metric, arguments.GivenMetric());
  CREG_ASSIGN_OR_RETURN(options.degree, arguments.Count("degree", {4, kMaxDegree, options.degree}));
  CREG_ASSIGN_OR_RETURN(options.seed, arguments.Count("seed", {0, UINT64_MAX}));
  CREG_ASSIGN_OR_RETURN(const size_t threads, arguments.Count("threads", {1, kMaxThreads, 1}));
  CREG_ASSIGN_OR_RETURN(const uint64_t iterations, arguments.Count("refine", {0, kMaxIterations}));
  const std::string scheme = absl::AsciiStrToUpper(arguments.Text("scheme", "D"));
  if (scheme.size() != 1 || scheme < "A" || scheme > "D") {
    return absl::InvalidArgumentError("--scheme must be A, B, C or D");
  }
  options.scheme = static_cast<Scheme>(scheme[0] - 'A');
  const std::string codes = absl::AsciiStrToLower(arguments.Text("codes", "none"));
  if (codes != "none" && codes != "auto") {
    return absl::InvalidArgumentError("--codes must be none or auto");
  }
  options.codes = codes == "auto" ? Codes::kAuto : Codes::kNone;
  if (arguments.Has("paper")) {
    options.entry_vertices = 1;
    options.locality_order = options.look_ahead = options.local_refinement = false;
  }

  CREG_ASSIGN_OR_RETURN(const auto reader, OpenInput(InputOf(arguments, 0)));
  CREG_RETURN_IF_ERROR(CheckDestination(arguments.operand(0), arguments.Text("index")));
  options.dimension = reader->columns();
  options.metric = metric.value_or(reader->metric().value_or(Metric::kL2));
  CREG_ASSIGN_OR_RETURN(Index index, Index::Create(options));
  CREG_RETURN_IF_ERROR(AddRows(*reader, threads, index));
  RefineWithProgress(iterations, index);
  CREG_RETURN_IF_ERROR(index.Save(arguments.Text("index")));
  return 0;
}

absl::StatusOr<int> Import(const Arguments& arguments) {
  CREG_RETURN_IF_ERROR(CheckDestination(arguments.operand(0), arguments.Text("index")));
  CREG_ASSIGN_OR_RETURN(const Index index, ImportDeg(arguments.operand(0)));
  CREG_RETURN_IF_ERROR(index.Save(arguments.Text("index")));
  return 0;
}

absl::StatusOr<int> Refine(const Arguments& arguments) {
  const std::string& path = arguments.operand(0);
  CREG_ASSIGN_OR_RETURN(const uint64_t iterations,
                        arguments.Count("iterations", {0, kMaxIterations}));
  CREG_ASSIGN_OR_RETURN(Index index, Index::Load(path));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(path).status());
  RefineWithProgress(iterations, index);
  CREG_RETURN_IF_ERROR(index.Save(path));
  return 0;
}

absl::StatusOr<int> Stats(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const Index index, Index::Load(arguments.operand(0)));
  const IndexOptions& options = index.options();
  const GraphStats stats = index.Stats();
  const Json description = {{"size", index.size()},
                            {"dimension", options.dimension},
                            {"metric", MetricName(options.metric)},
                            {"degree", options.degree},
                            {"scheme", std::string(1, 'A' + static_cast<int>(options.scheme))},
                            {"codes", options.codes == Codes::kAuto ? "auto" : "none"},
                            {"seed", options.seed},
                            {"refine_iterations", stats.refine_iterations},
                            {"regular", stats.regular},
                            {"symmetric", stats.symmetric},
                            {"connected", stats.connected},
                            {"weights_are_distances", stats.weights_are_distances},
                            {"average_neighbor_distance", stats.average_neighbor_distance},
                            {"graph_quality", index.GraphQuality()}};
  std::puts(ToText(description, 2).c_str());
  return 0;
}

}  // namespace

std::vector<Command> BuildCommands() {
  const Flag index = {"index", "FILE", "the index to write", true};
  return {
      {.name = "build",
       .operands = {"DATA"},
       .summary = "Build an index from a file of vectors",
       .details = "Ids are row numbers, from 0. Of an HDF5 file it reads \"train\".",
       .flags = WithInputFlags(
           {index,
            {"metric", "l2|cosine|ip", "by default the file's, or l2"},
            {"degree", "N", "edges per vertex, even; by default 30"},
            {"scheme", "A|B|C|D", "the paper's selection scheme; by default D"},
            {"codes", "none|auto", "auto: search on bytes or short codes, which is faster"},
            {"paper", "", "build, refine and search exactly as the paper does"},
            {"refine", "N", "refinement iterations; by default 0"},
            {"threads", "N", "by default 1"},
            {"seed", "N", "the same seed and threads give the same file; by default 0"}}),
       .run = Build},
      {.name = "import",
       .operands = {"GRAPH.deg"},
       .summary = "Turn a deglib graph into an index, edge for edge",
       .details = "Its labels become the ids.",
       .flags = {index},
       .run = Import},
      {.name = "refine",
       .operands = {"FILE"},
       .summary = "Shorten an index's edges, which speeds up its searches",
       .details = "FILE is replaced atomically at the end.",
       .flags = {{"iterations", "N", "each treats one vertex; try as many as there are", true}},
       .run = Refine},
      {.name = "stats",
       .operands = {"FILE"},
       .summary = "Check an index and describe it, as JSON",
       .details = "graph_quality is estimated from 100 vertices.",
       .flags = {},
       .run = Stats},
  };
}

}  // namespace creg::experiments
