// One search, one insertion and one refinement step, on 20,000 clustered vectors of 128 dimensions.

#include <benchmark/benchmark.h>

#include "creg/index.h"
#include "creg/testing/test_data.h"

namespace creg {
namespace {

constexpr size_t kIndexed = 20000;
constexpr size_t kSpare = 2000;

const TestData& Data() {
  static const TestData data = TestData::Clustered(kIndexed + kSpare, 128, 200, 0.5f, 1);
  return data;
}

Index BuildIndex() {
  Index index = Index::Create({.dimension = Data().dimension}).value();
  for (size_t row = 0; row < kIndexed; ++row) index.Add(row, Data()[row]).IgnoreError();
  return index;
}

void Search(benchmark::State& state) {
  static const ReadOnlyIndex index = BuildIndex().Freeze();
  const SearchOptions options = {.k = static_cast<size_t>(state.range(0)), .eps = 0.05f};
  std::vector<Neighbor> results;
  for (size_t i = 0; state.KeepRunning(); ++i) {
    benchmark::DoNotOptimize(index.Search(Data()[kIndexed + i % kSpare], options, results));
  }
}
BENCHMARK(Search)->Arg(10)->Arg(100)->Unit(benchmark::kMicrosecond);

// These two change the index, so they run a fixed number of steps.
void Insertion(benchmark::State& state) {
  Index index = BuildIndex();
  for (size_t row = kIndexed; state.KeepRunning(); ++row) {
    benchmark::DoNotOptimize(index.Add(row, Data()[row]));
  }
}
BENCHMARK(Insertion)->Iterations(kSpare)->Unit(benchmark::kMicrosecond);

void RefinementStep(benchmark::State& state) {
  Index index = BuildIndex();
  while (state.KeepRunning()) benchmark::DoNotOptimize(index.Refine(1));
}
BENCHMARK(RefinementStep)->Iterations(1000)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace creg

BENCHMARK_MAIN();
