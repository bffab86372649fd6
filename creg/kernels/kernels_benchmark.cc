// Rows scored per second, in batches the size of a hop, from the cache and from main memory. A
// search can be no faster than this allows.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "creg/base/random.h"
#include "creg/kernels/code_kernels.h"
#include "creg/simd.h"
#include "creg/vector_store/space.h"

namespace creg {
namespace {

void ScoreRows(benchmark::State& state, Encoding encoding) {
  constexpr size_t kBatch = 16;
  const auto level = static_cast<SimdLevel>(state.range(0));
  const size_t dimension = state.range(1);
  const size_t count = state.range(2);
  std::vector<float> row(dimension);
  Space space(dimension, Metric::kL2, nullptr, {encoding});
  if (!ForceSimdLevel(level).ok() || !space.Reserve(count).ok()) {
    state.SkipWithError("not on this machine");
    return;
  }
  Random random(1);
  for (size_t i = 0; i < count; ++i) {
    std::ranges::generate(row, [&] { return random.Below(256); });
    space.Append(row);
  }

  // As in a search, about one row in seven is within the bound.
  QueryBuffer buffer;
  const Query query = space.QueryOf(0, buffer);
  std::vector<Vertex> rows(std::min<size_t>(count, 700));
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<float> distances(rows.size());
  space.Score(query, {rows}, distances.data());
  std::ranges::sort(distances);
  const float bound = distances[rows.size() / 7];

  std::span<Vertex> now(rows.data(), kBatch);
  std::span<Vertex> upcoming(rows.data() + kBatch, kBatch);
  while (state.KeepRunning()) {
    for (Vertex& vertex : upcoming) vertex = random.Below(count);
    space.Score(query, {now, bound, upcoming, true}, distances.data());
    benchmark::DoNotOptimize(distances.data());
    std::swap(now, upcoming);
  }
  state.SetItemsProcessed(state.iterations() * kBatch);
  state.SetLabel(SimdLevelName(level));
}

// Google Benchmark has moved this type from one namespace to another.
using Registration = decltype(benchmark::RegisterBenchmark(
    "", +[](benchmark::State&) {}));

void Cases(Registration cases) {
  cases->ArgNames({"level", "dimension", "rows"});
  cases->ArgsProduct({{0, 1, 2}, {128}, {512, 1000000}});
  cases->ArgsProduct({{0, 1, 2}, {784}, {128, 100000}});
}
BENCHMARK_CAPTURE(ScoreRows, floats, Encoding::kFloat)->Apply(Cases);
BENCHMARK_CAPTURE(ScoreRows, halves, Encoding::kHalves)->Apply(Cases);
BENCHMARK_CAPTURE(ScoreRows, bytes, Encoding::kUint8)->Apply(Cases);
BENCHMARK_CAPTURE(ScoreRows, float16, Encoding::kFloat16)->Apply(Cases);

// Its arguments are the cache lines of a code, and the number of codes.
void EstimateRows(benchmark::State& state, Packing packing) {
  constexpr size_t kBatch = 16;
  const size_t lines = state.range(0);
  const size_t count = state.range(1);
  Rows<std::byte> codes(lines * kCacheLineBytes);
  if (!codes.Allocate(count).ok()) return state.SkipWithError("out of memory");
  std::fill_n(codes.data(), codes.bytes(), std::byte{0});
  AlignedBuffer<int16_t> levels;
  const CodedQuery query = {levels.For(codes.width() * PlanesOf(packing)), {1, 0}, 0};
  const CodeKernel kernel = ActiveCodeKernels()[static_cast<size_t>(packing)];

  Random random(1);
  std::vector<Vertex> now(kBatch);
  std::vector<Vertex> upcoming(kBatch);
  std::vector<float> estimates(kBatch);
  while (state.KeepRunning()) {
    for (Vertex& vertex : upcoming) vertex = random.Below(count);
    kernel(query, {codes.data(), lines, nullptr}, {now, kUnbounded, upcoming, true},
           estimates.data());
    benchmark::DoNotOptimize(estimates.data());
    std::swap(now, upcoming);
  }
  state.SetItemsProcessed(static_cast<int64_t>(state.iterations() * kBatch));
}

void CodeSizes(Registration benchmark) {
  benchmark->ArgNames({"lines", "rows"})->ArgsProduct({{1, 2, 3}, {1000, 1000000}});
}

BENCHMARK_CAPTURE(EstimateRows, eight_bits, Packing::kSignedBytes)->Apply(CodeSizes);
BENCHMARK_CAPTURE(EstimateRows, four_bits, Packing::kFourBits)->Apply(CodeSizes);
BENCHMARK_CAPTURE(EstimateRows, two_bits, Packing::kTwoBits)->Apply(CodeSizes);

}  // namespace
}  // namespace creg

BENCHMARK_MAIN();
