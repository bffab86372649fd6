#ifndef BASELINES_WORKER_HARDWARE_H_
#define BASELINES_WORKER_HARDWARE_H_

#include "creg/simd.h"

namespace creg::baselines {

// What --config compiled for. A rival that picks its kernels at compile time has no more than
// this, so in a study ours are held to it too.
#if defined(__AVX512F__)
inline constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kAvx512;
#elif defined(__AVX2__)
inline constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kAvx2;
#else
inline constexpr SimdLevel kCompiledSimdLevel = SimdLevel::kScalar;
#endif

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_HARDWARE_H_
