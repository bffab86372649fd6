// Rows scored per second, in batches the size of a hop, from the cache and from main memory.

#include <benchmark/benchmark.h>

#include <array>

#include "creg/base/random.h"
#include "creg/simd.h"
#include "creg/storage/space.h"

namespace creg {
namespace {

void ScoreRows(benchmark::State& state, Metric metric) {
  const auto level = static_cast<SimdLevel>(state.range(0));
  const size_t dimension = state.range(1);
  const size_t count = (state.range(2) << 10) / (dimension * sizeof(float));
  Space space(dimension, metric);
  if (!ForceSimdLevel(level).ok() || !space.Reserve(count).ok()) {
    state.SkipWithError("not on this machine");
    return;
  }
  const std::vector<float> row(dimension, 1);
  for (size_t i = 0; i < count; ++i) space.Append(row);

  Random random(1);
  std::array<Vertex, 16> batch;
  std::array<float, 16> distances;
  while (state.KeepRunning()) {
    for (Vertex& vertex : batch) vertex = random.Below(count);
    space.Score(space.row(0), batch, kUnbounded, distances.data());
    benchmark::DoNotOptimize(distances);
  }
  state.SetItemsProcessed(state.iterations() * batch.size());
  state.SetLabel(SimdLevelName(level));
}

void Cases(benchmark::internal::Benchmark* cases) {
  cases->ArgNames({"level", "dimension", "KiB"});
  cases->ArgsProduct({{0, 1, 2}, {128, 784}, {256, 512 << 10}});
}
BENCHMARK_CAPTURE(ScoreRows, l2, Metric::kL2)->Apply(Cases);
BENCHMARK_CAPTURE(ScoreRows, dot, Metric::kInnerProduct)->Apply(Cases);

}  // namespace
}  // namespace creg

BENCHMARK_MAIN();
