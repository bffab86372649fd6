// pauses SIZE: the longest that a query takes while another thread grows an index to SIZE vectors
// and then churns it. The vectors are seeded, of 128 dimensions, and stored with codes.

#include <sys/resource.h>

#include <atomic>
#include <cstdio>
#include <functional>
#include <numeric>
#include <thread>

#include "absl/strings/numbers.h"
#include "creg/base/stopwatch.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr size_t kDimension = 128;
constexpr size_t kRowsPerCall = 1000;

// The vectors lie in a space of few dimensions, as real ones do, so that a million build quickly.
std::vector<float> MakeRows(size_t count, Random& random) {
  static const TestData axes = TestData::Uniform(8, kDimension, 1);
  std::vector<float> rows(count * kDimension);
  for (size_t row = 0; row < count; ++row) {
    for (size_t axis = 0; axis < axes.size(); ++axis) {
      const float weight = random.Uniform() - 0.5f;
      for (size_t i = 0; i < kDimension; ++i) rows[row * kDimension + i] += weight * axes[axis][i];
    }
  }
  return rows;
}

// A query that slept was held by something in this process. One that is slow without having slept
// was pre-empted, by the system or by the host of a virtual machine.
void Watch(const char* phase, const Index& index, const std::function<void()>& write) {
  std::atomic<bool> done = false;
  const Stopwatch whole;
  const std::jthread writer([&] {
    write();
    done = true;
  });
  Random random(2);
  std::vector<Neighbor> results;
  size_t queries = 0;
  size_t sleeps = 0;
  size_t slow = 0;
  double longest = 0;
  double longest_with_sleep = 0;
  for (; !done; ++queries) {
    const std::vector<float> query = MakeRows(1, random);
    rusage before = {};
    rusage after = {};
    getrusage(RUSAGE_THREAD, &before);
    const Stopwatch watch;
    if (!index.Search(query, {}, results).ok()) std::abort();
    const double seconds = watch.seconds();
    getrusage(RUSAGE_THREAD, &after);
    longest = std::max(longest, seconds);
    slow += seconds > 0.01;
    if (after.ru_nvcsw == before.ru_nvcsw) continue;
    ++sleeps;
    longest_with_sleep = std::max(longest_with_sleep, seconds);
  }
  std::printf(R"({"phase": "%s", "seconds": %.0f, "queries": %zu, "longest_ms": %.1f, )"
              R"("over_10_ms": %zu, "slept": %zu, "longest_that_slept_ms": %.1f})"
              "\n",
              phase, whole.seconds(), queries, 1e3 * longest, slow, sleeps,
              1e3 * longest_with_sleep);
  std::fflush(stdout);
}

absl::Status Run(size_t size) {
  CREG_ASSIGN_OR_RETURN(
      Index index,
      Index::Create(
          {.dimension = kDimension, .degree = 16, .extend_eps = 0, .codes = Codes::kAuto}));
  Random random(3);
  absl::Status status;
  const auto add = [&](std::span<const uint64_t> ids) {
    const std::vector<float> rows = MakeRows(kRowsPerCall, random);
    status.Update(index.AddBlock({Vectors(rows), ids}, {.replace = true}).status());
  };
  std::vector<uint64_t> ids(kRowsPerCall);
  Watch("growth", index, [&] {
    while (status.ok() && index.size() < size) add({});
  });
  // Half of the vectors are changed, which has the index sorted twice and its codes fitted anew.
  Watch("churn", index, [&] {
    for (size_t first = 0; status.ok() && first + 2 * kRowsPerCall <= size / 2;
         first += 2 * kRowsPerCall) {
      std::iota(ids.begin(), ids.end(), first);
      status.Update(index.RemoveBatch(ids));
      add({});
      std::iota(ids.begin(), ids.end(), first + kRowsPerCall);
      add(ids);
      index.Refine(100);
    }
    status.Update(index.Compact());
  });
  // The other thread only spins here, which shows the pauses that the machine causes by itself.
  Watch("control", index, [&] {
    for (const Stopwatch watch; watch.seconds() < 2e-5 * size;) continue;
  });
  return status;
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  size_t size = 0;
  return creg::experiments::ExitCodeOf(count == 2 && absl::SimpleAtoi(words[1], &size)
                                           ? creg::experiments::Run(size)
                                           : absl::InvalidArgumentError("usage: pauses SIZE"));
}
