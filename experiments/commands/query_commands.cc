// creg search and explore.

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
#include "experiments/data/matrix_reader.h"
#include "experiments/data/npy_writer.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxResults = size_t{1} << 30;

using Query = std::function<absl::Status(size_t row, const SearchOptions&, std::vector<Neighbor>&)>;

absl::Status CheckOutputs(const Arguments& arguments, std::vector<std::string> taken) {
  const auto resolved = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  for (const char* flag : {"out", "distances"}) {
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

absl::StatusOr<int> AnswerAll(const Arguments& arguments, size_t rows, const Query& query) {
  SearchOptions options;
  CREG_ASSIGN_OR_RETURN(options.k, arguments.Count("k", {1, kMaxResults / rows}));
  CREG_ASSIGN_OR_RETURN(options.eps, arguments.Real("eps", options.eps));
  std::vector<int64_t> ids(rows * options.k, -1);
  std::vector<float> distances(ids.size(), INFINITY);
  std::vector<Neighbor> found;
  ProgressBar bar("Searching");
  for (size_t row = 0; row < rows; ++row) {
    CREG_RETURN_IF_ERROR(query(row, options, found));
    for (size_t i = 0; i < found.size(); ++i) {
      ids[row * options.k + i] = static_cast<int64_t>(found[i].id);
      distances[row * options.k + i] = found[i].distance;
    }
    bar.Update(static_cast<double>(row) / rows);
  }
  CREG_RETURN_IF_ERROR(WriteNpy(arguments.Text("out"), ids, rows, options.k));
  if (arguments.Has("distances")) {
    CREG_RETURN_IF_ERROR(WriteNpy(arguments.Text("distances"), distances, rows, options.k));
  }
  return 0;
}

absl::StatusOr<int> Search(const Arguments& arguments) {
  CREG_RETURN_IF_ERROR(CheckOutputs(arguments, {arguments.operand(0), arguments.operand(1)}));
  CREG_ASSIGN_OR_RETURN(const auto reader,
                        OpenInput(InputOf(arguments, 1, MatrixSource::Role::kQueries)));
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, ReadOnlyIndex::Load(arguments.operand(0)));
  if (reader->columns() != index.options().dimension) {
    return absl::InvalidArgumentError(absl::StrCat(reader->name(), " has ", reader->columns(),
                                                   " dimensions, and ", arguments.operand(0),
                                                   " has ", index.options().dimension));
  }
  std::vector<float> vector(reader->columns());
  return AnswerAll(arguments, reader->rows(), [&](size_t, const auto& options, auto& found) {
    CREG_RETURN_IF_ERROR(reader->ReadFloats(1, vector.data()));
    return index.Search(vector, options, found);
  });
}

absl::StatusOr<int> Explore(const Arguments& arguments) {
  const std::string& path = arguments.operand(0);
  CREG_RETURN_IF_ERROR(CheckOutputs(arguments, {path}));
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, ReadOnlyIndex::Load(path));
  const std::string list = arguments.Text("ids");
  std::vector<uint64_t> ids;
  for (const absl::string_view word : absl::StrSplit(list, ',')) {
    if (!absl::SimpleAtoi(word, &ids.emplace_back()) || !index.Contains(ids.back())) {
      return absl::InvalidArgumentError(absl::StrCat("--ids: ", path, " has no id \"", word, "\""));
    }
  }
  return AnswerAll(arguments, ids.size(), [&](size_t row, const auto& options, auto& found) {
    return index.Explore(ids[row], options, found);
  });
}

std::vector<Flag> QueryFlags(std::vector<Flag> flags = {}) {
  flags.insert(
      flags.end(),
      {{"k", "K", "results per query", true},
       {"out", "IDS.npy", "int64 ids, a row per query, nearest first, padded with -1", true},
       {"eps", "E", "more finds more, and takes longer; by default 0.1"},
       {"distances", "FILE.npy", "also write the distances: squared L2, 1 - cos, or -dot"}});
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
  };
}

}  // namespace creg::experiments
