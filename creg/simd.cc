#include "creg/simd.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

#include <atomic>

#include "absl/strings/str_cat.h"

namespace creg {
namespace {

#if defined(__x86_64__)

// A level is what -march may use for it, and `cpu_runs` in tools/setup.sh asks for the same.
// Highway's own test also wants AES and PCLMULQDQ, which no kernel uses and many VMs hide.
bool CpuHasAvx2() {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned basic = 0;
  unsigned extended = 0;
  unsigned edx = 0;
  __get_cpuid(1, &eax, &ebx, &basic, &edx);
  __get_cpuid(0x80000001, &eax, &ebx, &extended, &edx);
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
         __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
         (basic & bit_F16C) != 0 && (basic & bit_MOVBE) != 0 && (extended & bit_LZCNT) != 0;
}

bool CpuHas(SimdLevel level) {
  __builtin_cpu_init();  // A caller's static initialiser may run before the runtime's.
  if (level == SimdLevel::kAvx2) return CpuHasAvx2();
  if (level != SimdLevel::kAvx512) return level == SimdLevel::kScalar;
  return CpuHasAvx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
         __builtin_cpu_supports("avx512cd");
}

#elif defined(__aarch64__)

bool CpuHas(SimdLevel level) { return level == SimdLevel::kScalar || level == SimdLevel::kNeon; }

#else

bool CpuHas(SimdLevel level) { return level == SimdLevel::kScalar; }

#endif

SimdLevel BestLevel() {
  for (const SimdLevel level : {SimdLevel::kAvx512, SimdLevel::kAvx2, SimdLevel::kNeon}) {
    if (CpuHas(level)) return level;
  }
  return SimdLevel::kScalar;
}

std::atomic<SimdLevel>& Active() {
  static std::atomic<SimdLevel> level = BestLevel();
  return level;
}

}  // namespace

const char* SimdLevelName(SimdLevel level) {
  switch (level) {
    case SimdLevel::kAvx2:
      return "avx2";
    case SimdLevel::kAvx512:
      return "avx512";
    case SimdLevel::kNeon:
      return "neon";
    case SimdLevel::kScalar:
      break;
  }
  return "scalar";
}

SimdLevel ActiveSimdLevel() { return Active().load(std::memory_order_relaxed); }

absl::Status ForceSimdLevel(SimdLevel level) {
  if (!CpuHas(level)) {
    return absl::FailedPreconditionError(absl::StrCat("this CPU lacks ", SimdLevelName(level)));
  }
  Active().store(level, std::memory_order_relaxed);
  return absl::OkStatus();
}

}  // namespace creg
