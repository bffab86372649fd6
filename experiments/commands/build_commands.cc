// creg build, import, refine, calibrate and stats.

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "baselines/worker/json.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "creg/option_table.h"
#include "experiments/commands/command.h"
#include "experiments/commands/deg_import.h"
#include "experiments/commands/input_flags.h"
#include "experiments/commands/vector_stream.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr uint64_t kMaxIterations = 1e15;

// Before the work, so that none is lost to a bad path, and no input is overwritten.
absl::Status CheckDestination(const std::string& input, const std::string& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(input, output, ignored)) {
    return absl::InvalidArgumentError(output + ": is the input too; name another file");
  }
  return AtomicFile::Create(output).status();
}

// Every option of the library is a flag of `build`, but for the two that the file gives.
bool IsFlag(const OptionField& field) {
  return field.name != std::string_view("dimension") && field.name != std::string_view("metric");
}

std::string FlagName(const OptionField& field) {
  return absl::StrReplaceAll(field.name, {{"_", "-"}});
}

std::vector<Flag> WithOptionFlags(std::vector<Flag> flags) {
  for (const OptionField& field : OptionTable()) {
    if (!IsFlag(field)) continue;
    std::string value = std::holds_alternative<bool>(field.Get({})) ? "true|false" : "N";
    if (!field.choices.empty()) value = absl::StrJoin(field.choices, "|");
    flags.push_back(
        {FlagName(field), value, absl::StrCat(field.help, "; by default ", field.GetText({}))});
  }
  return flags;
}

absl::StatusOr<IndexOptions> OptionsOf(const Arguments& arguments) {
  IndexOptions options = arguments.Has("paper") ? IndexOptions::Paper() : IndexOptions();
  for (const OptionField& field : OptionTable()) {
    const std::string flag = FlagName(field);
    if (!IsFlag(field) || !arguments.Has(flag)) continue;
    std::string text = arguments.Text(flag);
    if (std::holds_alternative<uint64_t>(field.Get(options))) {
      // Count() reads numbers as every other flag does.
      const uint64_t most = field.max < 0x1p64 ? static_cast<uint64_t>(field.max) : UINT64_MAX;
      CREG_ASSIGN_OR_RETURN(const uint64_t count,
                            arguments.Count(flag, {static_cast<uint64_t>(field.min), most}));
      text = std::to_string(count);
    }
    if (const absl::Status bad = field.SetText(text, options); !bad.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("--", flag, bad.message().substr(flag.size())));
    }
  }
  return options;
}

absl::Status RefineWithProgress(uint64_t iterations, size_t threads, Index& index,
                                const Vectors& queries = {}) {
  ProgressBar bar("Refining");
  return index.RefineWith({iterations, threads, ProgressOf(bar, iterations), queries}).status();
}

// Reads the file that --queries names, if it does.
absl::StatusOr<std::vector<float>> SampleQueries(const Arguments& arguments, const Index& index) {
  if (!arguments.Has("queries")) return std::vector<float>();
  MatrixSource source = InputOf(arguments, 0, MatrixSource::Role::kLearn, index.options().metric);
  source.path = arguments.Text("queries");
  CREG_ASSIGN_OR_RETURN(const auto reader, OpenInput(source));
  CREG_RETURN_IF_ERROR(CheckDimension(*reader, arguments.operand(0), index.options()));
  std::vector<float> values(reader->rows() * reader->columns());
  CREG_RETURN_IF_ERROR(reader->ReadFloats(reader->rows(), values.data()));
  return values;
}

absl::Status AddRows(MatrixReader& reader, size_t threads, Index& index) {
  ProgressBar bar("Building");
  VectorStream stream(reader);
  return index.AddFrom([&] { return stream.Next(); }, {threads, ProgressOf(bar, reader.rows())})
      .status();
}

absl::StatusOr<int> Build(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const std::optional<Metric> metric, arguments.GivenMetric());
  CREG_ASSIGN_OR_RETURN(IndexOptions options, OptionsOf(arguments));
  CREG_ASSIGN_OR_RETURN(const size_t threads, arguments.Count("threads", {1, kMaxThreads, 1}));
  CREG_ASSIGN_OR_RETURN(const uint64_t iterations, arguments.Count("refine", {0, kMaxIterations}));
  CREG_ASSIGN_OR_RETURN(const auto reader,
                        OpenInput(InputOf(arguments, 0, MatrixSource::Role::kBase, metric)));
  CREG_RETURN_IF_ERROR(CheckDestination(arguments.operand(0), arguments.Text("index")));
  options.dimension = reader->columns();
  options.metric = metric.value_or(reader->metric().value_or(Metric::kL2));
  CREG_ASSIGN_OR_RETURN(Index index, Index::Create(options));
  CREG_RETURN_IF_ERROR(AddRows(*reader, threads, index));
  CREG_RETURN_IF_ERROR(RefineWithProgress(iterations, threads, index));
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
  CREG_ASSIGN_OR_RETURN(const size_t threads, arguments.Count("threads", {1, kMaxThreads, 1}));
  CREG_ASSIGN_OR_RETURN(Index index, Index::Load(path));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(path).status());
  CREG_ASSIGN_OR_RETURN(const std::vector<float> queries, SampleQueries(arguments, index));
  CREG_RETURN_IF_ERROR(RefineWithProgress(iterations, threads, index, Vectors(queries)));
  CREG_RETURN_IF_ERROR(index.Save(path));
  return 0;
}

absl::StatusOr<int> Calibrate(const Arguments& arguments) {
  const std::string& path = arguments.operand(0);
  CREG_ASSIGN_OR_RETURN(const size_t threads, arguments.Count("threads", {1, kMaxThreads, 1}));
  CREG_ASSIGN_OR_RETURN(Index index, Index::Load(path));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(path).status());
  CREG_ASSIGN_OR_RETURN(const std::vector<float> queries, SampleQueries(arguments, index));
  CREG_RETURN_IF_ERROR(index.Calibrate({Vectors(queries), threads}));
  CREG_RETURN_IF_ERROR(index.Save(path));
  return 0;
}

absl::StatusOr<int> Stats(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const Index index, Index::Load(arguments.operand(0)));
  Json description = {{"size", index.size()}};
  for (const OptionField& field : OptionTable()) {
    std::visit([&](const auto& value) { description[field.name] = value; },
               field.Get(index.options()));
  }
  const StorageStats storage = index.Storage();
  const GraphStats stats = index.Stats();
  description.update({{"stored_as", storage.stored_as},
                      {"code_bits", storage.code_bits},
                      {"lifted", storage.lifted},
                      {"learnt_entries", storage.learnt_entries},
                      {"bytes", storage.total_bytes},
                      {"refine_iterations", stats.refine_iterations},
                      {"regular", stats.regular},
                      {"symmetric", stats.symmetric},
                      {"connected", stats.connected},
                      {"weights_are_distances", stats.weights_are_distances},
                      {"average_neighbor_distance", stats.average_neighbor_distance},
                      {"graph_quality", index.GraphQuality()}});
  std::puts(ToText(description, 2).c_str());
  return 0;
}

}  // namespace

std::vector<Command> BuildCommands() {
  const Flag index = {"index", "FILE", "the index to write", true};
  const Flag threads = {"threads", "N", "by default 1"};
  const Flag queries = {"queries", "SAMPLE", "a file of real queries; of an HDF5 file, \"learn\""};
  return {
      {.name = "build",
       .operands = {"DATA"},
       .summary = "Build an index from a file of vectors",
       .details = "Ids are row numbers, from 0. Of an HDF5 file it reads \"train\".",
       .flags = WithOptionFlags(
           WithInputFlags({index,
                           {"metric", "l2|cosine|ip|hamming", "by default the file's, or l2"},
                           {"refine", "N", "refinement iterations; by default 0"},
                           threads,
                           {"paper", "", "build, refine and search as the paper prints it"}})),
       .run = Build},
      {.name = "import",
       .operands = {"GRAPH.deg"},
       .summary = "Turn a deglib graph into an index, edge for edge",
       .details = "Its labels become the ids.",
       .flags = {index},
       .run = Import},
      {.name = "refine",
       .operands = {"FILE"},
       .summary = "Shorten an index's edges, or fit them to queries, which speeds up searches",
       .details = "FILE is replaced atomically at the end.",
       .flags = WithInputFlags(
           {{"iterations", "N", "each treats one vertex or query; try as many as there are", true},
            queries,
            threads}),
       .run = Refine},
      {.name = "calibrate",
       .operands = {"FILE"},
       .summary = "Measure which effort gives which recall, for search --recall",
       .details =
           "Do it if your queries are unlike the stored vectors. FILE is replaced atomically.",
       .flags = WithInputFlags({queries, threads}),
       .run = Calibrate},
      {.name = "stats",
       .operands = {"FILE"},
       .summary = "Check an index and describe it, as JSON",
       .details = "graph_quality is estimated from 100 vertices.",
       .flags = {},
       .run = Stats},
  };
}

}  // namespace creg::experiments
