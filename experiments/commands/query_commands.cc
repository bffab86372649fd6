// creg search, explore, knn-graph and get.

#include <cmath>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "experiments/commands/command.h"
#include "experiments/commands/input_flags.h"
#include "experiments/commands/vector_stream.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/data/npy_writer.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxResults = size_t{1} << 30;

using NeighborLists = std::vector<std::vector<Neighbor>>;

absl::Status CheckOutputs(const Arguments& arguments, std::vector<std::string> taken) {
  const auto resolved = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  for (const char* flag : {"out", "distances", "row-ids"}) {
    if (!arguments.Has(flag)) continue;
    const std::string path = arguments.Text(flag);
    for (const std::string& other : taken) {
      if (resolved(path) == resolved(other)) {
        return absl::InvalidArgumentError(absl::StrCat("--", flag, " would overwrite ", other));
      }
    }
    CREG_RETURN_IF_ERROR(AtomicFile::Create(path).status());
    taken.push_back(path);
  }
  return absl::OkStatus();
}

absl::StatusOr<ReadOnlyIndex> LoadIndex(const Arguments& arguments) {
  CREG_RETURN_IF_ERROR(CheckOutputs(arguments, arguments.operands()));
  const std::string place = arguments.Text("vectors", "memory");
  if (place != "memory" && place != "disk") {
    return absl::InvalidArgumentError("--vectors must be memory or disk");
  }
  return ReadOnlyIndex::Load(arguments.operand(0),
                             {.vectors = place == "disk" ? Residency::kDisk : Residency::kMemory});
}

absl::StatusOr<std::vector<uint64_t>> GivenIds(const Arguments& arguments,
                                               const ReadOnlyIndex& index) {
  const std::string list = arguments.Text("ids");
  std::vector<uint64_t> ids;
  for (const absl::string_view word : absl::StrSplit(list, ',')) {
    if (!absl::SimpleAtoi(word, &ids.emplace_back()) || !index.Contains(ids.back())) {
      return absl::InvalidArgumentError(
          absl::StrCat("--ids: ", arguments.operand(0), " has no id \"", word, "\""));
    }
  }
  return ids;
}

// The options of a command's queries, and the two arrays that their answers fill.
class AnswerTable {
 public:
  AnswerTable(const Arguments& arguments, size_t rows) : arguments_(arguments), rows_(rows) {}

  absl::Status ReadFlags() {
    const size_t most = kMaxResults / std::max<size_t>(rows_, 1);
    CREG_ASSIGN_OR_RETURN(options.k, arguments_.Count("k", {1, most}));
    CREG_ASSIGN_OR_RETURN(options.eps, arguments_.Real("eps", options.eps));
    if (arguments_.Has("recall")) {
      CREG_ASSIGN_OR_RETURN(options.recall, arguments_.Real("recall", 0));
    }
    CREG_ASSIGN_OR_RETURN(radius_, arguments_.Real("radius", INFINITY));
    CREG_ASSIGN_OR_RETURN(batch.threads, arguments_.Count("threads", {1, kMaxThreads, 1}));
    options.exact = arguments_.Has("exact");
    batch.progress = [this](size_t done) {
      const size_t earlier = ids_.size() / options.k;
      return ProgressOf(bar_, rows_)(earlier + done);
    };
    return absl::OkStatus();
  }

  void Append(const NeighborLists& answers) {
    for (const std::vector<Neighbor>& found : answers) {
      for (size_t i = 0; i < options.k; ++i) {
        const bool there = i < found.size() && found[i].distance <= radius_;
        ids_.push_back(there ? static_cast<int64_t>(found[i].id) : -1);
        distances_.push_back(there ? found[i].distance : INFINITY);
      }
    }
  }

  absl::StatusOr<int> Write() const {
    CREG_RETURN_IF_ERROR(WriteNpy(arguments_.Text("out"), ids_, rows_, options.k));
    if (arguments_.Has("distances")) {
      CREG_RETURN_IF_ERROR(WriteNpy(arguments_.Text("distances"), distances_, rows_, options.k));
    }
    return 0;
  }

  SearchOptions options;
  BatchOptions batch;

 private:
  const Arguments& arguments_;
  size_t rows_;
  float radius_ = INFINITY;
  ProgressBar bar_{"Searching"};
  std::vector<int64_t> ids_;
  std::vector<float> distances_;
};

absl::StatusOr<int> Search(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, LoadIndex(arguments));
  CREG_ASSIGN_OR_RETURN(
      const auto reader,
      OpenInput(InputOf(arguments, 1, MatrixSource::Role::kQueries, index.options().metric)));
  CREG_RETURN_IF_ERROR(CheckDimension(*reader, arguments.operand(0), index.options()));
  AnswerTable table(arguments, reader->rows());
  CREG_RETURN_IF_ERROR(table.ReadFlags());
  for (VectorStream stream(*reader);;) {
    CREG_ASSIGN_OR_RETURN(const VectorBlock block, stream.Next());
    if (block.vectors.size() == 0) return table.Write();
    CREG_ASSIGN_OR_RETURN(const NeighborLists answers,
                          index.SearchBatch(block.vectors, table.options, table.batch));
    table.Append(answers);
  }
}

absl::StatusOr<int> Explore(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, LoadIndex(arguments));
  CREG_ASSIGN_OR_RETURN(const std::vector<uint64_t> ids, GivenIds(arguments, index));
  AnswerTable table(arguments, ids.size());
  CREG_RETURN_IF_ERROR(table.ReadFlags());
  CREG_ASSIGN_OR_RETURN(const NeighborLists answers,
                        index.ExploreBatch(ids, table.options, table.batch));
  table.Append(answers);
  return table.Write();
}

absl::StatusOr<int> WriteKnnGraph(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, LoadIndex(arguments));
  AnswerTable table(arguments, index.size());
  CREG_RETURN_IF_ERROR(table.ReadFlags());
  CREG_ASSIGN_OR_RETURN(const KnnGraph graph, index.BuildKnnGraph(table.options, table.batch));
  table.Append(graph.neighbors);
  if (arguments.Has("row-ids")) {
    const std::vector<int64_t> ids(graph.ids.begin(), graph.ids.end());
    CREG_RETURN_IF_ERROR(WriteNpy(arguments.Text("row-ids"), ids, ids.size(), 1));
  }
  return table.Write();
}

absl::StatusOr<int> GetVectors(const Arguments& arguments) {
  CREG_RETURN_IF_ERROR(CheckOutputs(arguments, arguments.operands()));
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index,
                        ReadOnlyIndex::Load(arguments.operand(0), {.mmap = true}));
  CREG_ASSIGN_OR_RETURN(const std::vector<uint64_t> ids, GivenIds(arguments, index));
  std::vector<float> values;
  for (const uint64_t id : ids) {
    CREG_ASSIGN_OR_RETURN(const std::vector<float> vector, index.Get(id));
    values.insert(values.end(), vector.begin(), vector.end());
  }
  CREG_RETURN_IF_ERROR(
      WriteNpy(arguments.Text("out"), values, ids.size(), index.options().dimension));
  return 0;
}

std::vector<Flag> QueryFlags(std::vector<Flag> flags = {}) {
  flags.insert(
      flags.end(),
      {{"k", "K", "results per query", true},
       {"out", "IDS.npy", "int64 ids, a row per query, nearest first, padded with -1", true},
       {"recall", "R", "the share of the true nearest to find; by default 0.95 or more"},
       {"eps", "E", "the effort, in place of a recall: more finds more, and takes longer"},
       {"exact", "", "score every vector, and so miss none"},
       {"radius", "R", "leave out the results that are farther than this"},
       {"threads", "N", "by default 1"},
       {"vectors", "memory|disk", "disk: load only codes and edges, and read the rest to rerank"},
       {"distances", "FILE.npy", "also write the distances: squared L2, 1 - cos, -dot, or bits"}});
  return flags;
}

}  // namespace

std::vector<Command> QueryCommands() {
  return {
      {.name = "search",
       .operands = {"FILE", "QUERIES"},
       .summary = "Find the nearest stored vectors for a file of queries",
       .details = "Of an HDF5 file it reads \"test\". The metric is the index's.",
       .flags = WithInputFlags(QueryFlags()),
       .run = Search},
      {.name = "explore",
       .operands = {"FILE"},
       .summary = "Find the nearest neighbours of stored vectors",
       .details = "A vector is not among its own results.",
       .flags = QueryFlags({{"ids", "3,17", "the stored vectors to start from", true}}),
       .run = Explore},
      {.name = "knn-graph",
       .operands = {"FILE"},
       .summary = "Find the nearest neighbours of every stored vector",
       .details = "The rows go by rising id, so for an index from `build` they are its file's.",
       .flags = QueryFlags({{"row-ids", "FILE.npy", "also write the id of each row"}}),
       .run = WriteKnnGraph},
      {.name = "get",
       .operands = {"FILE"},
       .summary = "Read stored vectors back",
       .details = "They come as they were added, up to the rounding of the index's dtype.",
       .flags = {{"ids", "3,17", "the stored vectors", true},
                 {"out", "VECTORS.npy", "float32, a row per id", true}},
       .run = GetVectors},
  };
}

}  // namespace creg::experiments
