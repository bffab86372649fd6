// growth DATASET.hdf5 INDEX.creg: grows one index on codes through the dataset, by factors of about
// three from 10,000 vectors on, and prints a line of JSON for each size. Each step is a process's
// whole work: it loads INDEX.creg, adds, saves, and checks what it saved. So call it again and
// again, until it prints nothing.

#include <sys/mman.h>

#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "baselines/worker/memory.h"
#include "creg/base/prefetch.h"
#include "creg/base/random.h"
#include "creg/base/stopwatch.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr size_t kFirstSize = 10000;
constexpr size_t kQueries = 300;
constexpr size_t kCheckedQueries = 8;
constexpr size_t kRowsPerBlock = 4096;
constexpr size_t kLineBytes = 64;

size_t SizeAfter(size_t size) {
  for (size_t next = kFirstSize;; next *= 10) {
    if (next > size) return next;
    if (3 * next > size) return 3 * next;
  }
}

// Gives the next rows of a file, a block at a time, until it has given `count`.
class BlockReader {
 public:
  BlockReader(MatrixReader& matrix, size_t count) : matrix_(matrix), left_(count) {}

  absl::StatusOr<std::span<const float>> Next() {
    const Stopwatch watch;
    const size_t rows = std::min(left_, kRowsPerBlock);
    left_ -= rows;
    block_.resize(rows * matrix_.columns());
    CREG_RETURN_IF_ERROR(matrix_.ReadFloats(rows, block_.data()));
    seconds_ += watch.seconds();
    return block_;
  }

  double seconds() const { return seconds_; }

 private:
  MatrixReader& matrix_;
  size_t left_;
  std::vector<float> block_;
  double seconds_ = 0;
};

struct Step {
  size_t size = 0;  // It is 0 if the index has the whole dataset already.
  double seconds = 0;
};

absl::StatusOr<Step> Grow(const std::string& dataset, const std::string& path) {
  CREG_ASSIGN_OR_RETURN(const auto matrix, OpenMatrix({dataset, "train"}));
  const IndexOptions options = {.dimension = matrix->columns(),
                                .metric = matrix->metric().value_or(Metric::kL2),
                                .extend_eps = 0,
                                .codes = Codes::kAuto};
  CREG_ASSIGN_OR_RETURN(Index index,
                        std::filesystem::exists(path) ? Index::Load(path) : Index::Create(options));
  const size_t size = std::min(matrix->rows(), SizeAfter(index.size()));
  if (size <= index.size()) return Step();
  for (BlockReader known(*matrix, index.size());;) {
    CREG_ASSIGN_OR_RETURN(const std::span<const float> skipped, known.Next());
    if (skipped.empty()) break;
  }
  BlockReader reader(*matrix, size - index.size());
  const auto next = [&]() -> absl::StatusOr<VectorBlock> {
    CREG_ASSIGN_OR_RETURN(const std::span<const float> values, reader.Next());
    return VectorBlock{Vectors(values)};
  };
  const Stopwatch watch;
  CREG_RETURN_IF_ERROR(index.AddFrom(next).status());
  const Step step = {size, watch.seconds() - reader.seconds()};
  CREG_RETURN_IF_ERROR(index.Save(path));
  return step;
}

// Compares exact answers with the dataset itself, in float64: each must have the distance of its
// row, and no other row may be nearer than the last.
absl::Status CheckAgainstDataset(const std::string& dataset, const ReadOnlyIndex& index,
                                 const TestData& queries, const Answers& exact) {
  CREG_ASSIGN_OR_RETURN(const auto matrix, OpenMatrix({dataset, "train"}));
  BlockReader reader(*matrix, index.size());
  for (uint64_t id = 0; id < index.size();) {
    CREG_ASSIGN_OR_RETURN(std::span<const float> block, reader.Next());
    for (; !block.empty(); block = block.subspan(queries.dimension), ++id) {
      for (size_t i = 0; i < std::min(kCheckedQueries, queries.size()); ++i) {
        const double distance =
            TestData::Distance(index.options().metric, queries[i], block.first(queries.dimension));
        const double tolerance = 1e-5 * (1 + std::abs(distance));
        const auto answer = std::ranges::find(exact[i], id, &Neighbor::id);
        if (answer == exact[i].end() ? distance < exact[i].back().distance - tolerance
                                     : std::abs(distance - answer->distance) > tolerance) {
          return absl::DataLossError(absl::StrCat("query ", i, " is wrong about row ", id));
        }
      }
    }
  }
  return absl::OkStatus();
}

// The seconds that the memory alone takes to give `reads` random rows of a table, with all their
// addresses known long before.
absl::StatusOr<double> SecondsToRead(size_t reads, size_t rows, size_t table_bytes) {
  constexpr size_t kAhead = 48;
  void* const table =
      mmap(nullptr, table_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (table == MAP_FAILED) return absl::ErrnoToStatus(errno, "no memory for a table");
  const absl::Cleanup unmap = [&] { munmap(table, table_bytes); };
  madvise(table, table_bytes, MADV_HUGEPAGE);  // The index asks for them too.
  std::memset(table, 1, table_bytes);
  const size_t row_bytes = table_bytes / rows;
  Random random(1);
  std::vector<const char*> starts(reads + kAhead);
  for (const char*& start : starts)
    start = static_cast<const char*>(table) + random.Below(rows) * row_bytes;
  const Stopwatch watch;
  for (size_t i = 0; i < reads; ++i) {
    for (size_t byte = 0; byte < row_bytes; byte += kLineBytes) {
      PrefetchLine(starts[i + kAhead] + byte);
      static_cast<void>(*static_cast<const volatile char*>(starts[i] + byte));
    }
  }
  return watch.seconds();
}

// What the searches would take if they only read a code for each distance and edges for each hop.
absl::StatusOr<double> MemoryLimit(const ReadOnlyIndex& index, const SearchStats& work) {
  const StorageStats storage = index.Storage();
  const size_t scored_bytes = storage.code_bytes > 0 ? storage.code_bytes : storage.vector_bytes;
  CREG_ASSIGN_OR_RETURN(const double scoring,
                        SecondsToRead(work.distance_computations, index.size(), scored_bytes));
  CREG_ASSIGN_OR_RETURN(const double hopping,
                        SecondsToRead(work.hops, index.size(), storage.graph_bytes));
  return scoring + hopping;
}

absl::Status Run(const std::string& dataset, const std::string& path) {
  CREG_ASSIGN_OR_RETURN(const Step step, Grow(dataset, path));
  if (step.size == 0) return absl::OkStatus();
  const auto peak_bytes = static_cast<double>(baselines::MemoryBytes("VmHWM"));

  const Stopwatch loading;
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index, ReadOnlyIndex::Load(path));
  const double load_seconds = loading.seconds();
  Metric metric = Metric::kL2;
  CREG_ASSIGN_OR_RETURN(const TestData queries, ReadMatrix(dataset, "test", kQueries, metric));
  CREG_ASSIGN_OR_RETURN(const Answers truth,
                        index.SearchBatch(Vectors(queries.values), {.exact = true}));
  CREG_RETURN_IF_ERROR(CheckAgainstDataset(dataset, index, queries, truth));

  SearchStats work;
  const SearchOptions tuned = {.eps = EpsForRecall99(index, queries, truth), .stats = &work};
  const Stopwatch searching;
  CREG_ASSIGN_OR_RETURN(const Answers found, index.SearchBatch(Vectors(queries.values), tuned));
  const double search_seconds = searching.seconds();
  CREG_ASSIGN_OR_RETURN(const double limit_seconds, MemoryLimit(index, work));
  std::printf(R"({"size": %zu, "add_seconds": %.2f, "peak_bytes": %.0f, "file_bytes": %ju, )"
              R"("load_seconds": %.2f, "search_bytes": %zu, "recall": %.4f, "distances": %.0f, )"
              R"("qps": %.0f, "memory_limit_qps": %.0f})"
              "\n",
              step.size, step.seconds, peak_bytes, std::filesystem::file_size(path), load_seconds,
              index.Storage().total_bytes, Recall(found, truth),
              1.0 * work.distance_computations / queries.size(), queries.size() / search_seconds,
              queries.size() / limit_seconds);
  return absl::OkStatus();
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  return creg::experiments::ExitCodeOf(
      count == 3 ? creg::experiments::Run(words[1], words[2])
                 : absl::InvalidArgumentError("usage: growth DATASET.hdf5 INDEX.creg"));
}
