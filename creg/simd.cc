#include "creg/simd.h"

#include <hwy/targets.h>

#include <atomic>

#include "absl/strings/str_cat.h"

namespace creg {
namespace {

bool CpuHas(SimdLevel level) {
  switch (level) {
    case SimdLevel::kAvx512:
      return (hwy::SupportedTargets() & HWY_AVX3) != 0;
    case SimdLevel::kAvx2:
      return (hwy::SupportedTargets() & HWY_AVX2) != 0;
    case SimdLevel::kScalar:
      break;
  }
  return true;
}

std::atomic<SimdLevel>& Active() {
  static std::atomic<SimdLevel> level = CpuHas(SimdLevel::kAvx512) ? SimdLevel::kAvx512
                                        : CpuHas(SimdLevel::kAvx2) ? SimdLevel::kAvx2
                                                                   : SimdLevel::kScalar;
  return level;
}

}  // namespace

const char* SimdLevelName(SimdLevel level) {
  return level == SimdLevel::kAvx512 ? "avx512" : level == SimdLevel::kAvx2 ? "avx2" : "scalar";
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
