#ifndef CREG_SIMD_H_
#define CREG_SIMD_H_

#include "absl/status/status.h"

namespace creg {

// The instruction set of the distance kernels. The best one that the CPU has is used by default.
enum class SimdLevel { kScalar, kAvx2, kAvx512, kNeon };

// "scalar", "avx2", "avx512" or "neon".
const char* SimdLevelName(SimdLevel level);

SimdLevel ActiveSimdLevel();

// For the whole process. Fails, and changes nothing, if the CPU lacks the level. Levels round
// differently, so one seed gives one index per level.
absl::Status ForceSimdLevel(SimdLevel level);

}  // namespace creg

#endif  // CREG_SIMD_H_
