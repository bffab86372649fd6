// disk DATASET.hdf5 SCRATCH.creg: the memory and the speed, at recall@10 = 0.99, of an index whose
// vectors stay on disk, with a warm and with a cold page cache, beside those of one in memory.

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>

#include "creg/base/file.h"
#include "creg/base/stopwatch.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr size_t kQueries = 1000;
constexpr size_t kPasses = 5;

double ResidentBytes() {
  malloc_trim(0);
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * getpagesize();
}

// A cold pass drops the file from the page cache before every query, outside the timer.
double QueriesPerSecond(const ReadOnlyIndex& index, const TestData& queries, float eps,
                        const InputFile* cold) {
  std::vector<double> speeds;
  std::vector<Neighbor> results;
  for (size_t pass = 0; pass < kPasses; ++pass) {
    double seconds = 0;
    for (size_t row = 0; row < queries.size(); ++row) {
      if (cold != nullptr) posix_fadvise(cold->descriptor(), 0, 0, POSIX_FADV_DONTNEED);
      const Stopwatch watch;
      if (!index.Search(queries[row], {.eps = eps}, results).ok()) std::abort();
      seconds += watch.seconds();
    }
    speeds.push_back(queries.size() / seconds);
  }
  return Median(speeds);
}

absl::StatusOr<Answers> BuildAndSave(const Inputs& inputs, const std::string& path) {
  CREG_ASSIGN_OR_RETURN(Index index, Index::Create({.dimension = inputs.base.dimension,
                                                    .metric = inputs.metric,
                                                    .extend_eps = 0,
                                                    .codes = Codes::kAuto}));
  CREG_RETURN_IF_ERROR(index.AddBlock({Vectors(inputs.base.values)}, {2}).status());
  CREG_RETURN_IF_ERROR(index.RefineWith({index.size(), 2}).status());
  CREG_RETURN_IF_ERROR(index.Save(path));
  return index.SearchBatch(Vectors(inputs.queries.values), {.exact = true}, {2});
}

absl::Status Run(const std::string& dataset, const std::string& scratch) {
  CREG_ASSIGN_OR_RETURN(const Inputs inputs, Inputs::Read(dataset, kQueries));
  CREG_ASSIGN_OR_RETURN(const Answers truth, BuildAndSave(inputs, scratch));
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(scratch));
  const double float_bytes = inputs.base.values.size() * sizeof(float);
  for (const Residency place : {Residency::kMemory, Residency::kDisk}) {
    const double before = ResidentBytes();
    CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex index,
                          ReadOnlyIndex::Load(scratch, {.vectors = place}));
    const float eps = EpsForRecall99(index, inputs.queries, truth);
    const double recall =
        Recall(*index.SearchBatch(Vectors(inputs.queries.values), {.eps = eps}), truth);
    const double warm = QueriesPerSecond(index, inputs.queries, eps, nullptr);
    const double resident = ResidentBytes() - before;
    std::printf(R"({"vectors": "%s", "code_bits": %u, "resident_bytes": %.0f, "of_float32": %.3f, )"
                R"("recall": %.4f, "qps": %.0f)",
                place == Residency::kDisk ? "disk" : "memory", index.Storage().code_bits, resident,
                resident / float_bytes, recall, warm);
    if (place == Residency::kDisk) {
      std::printf(R"(, "cold_qps": %.0f)", QueriesPerSecond(index, inputs.queries, eps, &file));
    }
    std::puts("}");
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  return creg::experiments::ExitCodeOf(
      count == 3 ? creg::experiments::Run(words[1], words[2])
                 : absl::InvalidArgumentError("usage: disk DATASET.hdf5 SCRATCH.creg"));
}
