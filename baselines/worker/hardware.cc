#include "baselines/worker/hardware.h"

#include <unistd.h>

namespace creg::baselines {

#if defined(__AVX512F__)
constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kAvx512;
#elif defined(__AVX2__)
constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kAvx2;
#elif defined(__aarch64__)
constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kNeon;
#else
constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kScalar;
#endif

#if defined(__x86_64__)
namespace {

// Runs before every other initialiser, and uses no newer instruction itself.
[[gnu::constructor(101), gnu::target("arch=x86-64")]] void RefuseAnOlderCpu() {
  __builtin_cpu_init();
  if (kCompiledSimdLevel == SimdLevel::kScalar) return;
  if (kCompiledSimdLevel == SimdLevel::kAvx2 ? __builtin_cpu_supports("avx2")
                                             : __builtin_cpu_supports("avx512vl")) {
    return;
  }
  static constexpr char kMessage[] =
      "creg: this binary was built for a newer CPU; rebuild it here with tools/creg\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage, sizeof kMessage - 1);
  _exit(1);
}

}  // namespace
#endif

}  // namespace creg::baselines
