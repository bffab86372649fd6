#ifndef CREG_KERNELS_DISPATCH_H_
#define CREG_KERNELS_DISPATCH_H_

// Include first in a Highway source: it compiles exactly the targets that SimdLevel names, even
// those that the compiler's -march makes redundant, so that each can be forced.
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_EMU128 | HWY_AVX2 | HWY_AVX3 | HWY_BASELINE_NEON))

#include "creg/simd.h"

// CREG_ACTIVE_INSTANCE is the instance of `name` for the active level. Highway's own dispatch
// cannot be forced without affecting its other users in the process.
#if defined(__aarch64__)
#define CREG_ACTIVE_INSTANCE(name) \
  (ActiveSimdLevel() == SimdLevel::kNeon ? &HWY_STATIC_DISPATCH(name) : HWY_CHOOSE_FALLBACK(name))
#else
#define CREG_ACTIVE_INSTANCE(name)                                 \
  (ActiveSimdLevel() == SimdLevel::kAvx512 ? HWY_CHOOSE_AVX3(name) \
   : ActiveSimdLevel() == SimdLevel::kAvx2 ? HWY_CHOOSE_AVX2(name) \
                                           : HWY_CHOOSE_FALLBACK(name))
#endif

#endif  // CREG_KERNELS_DISPATCH_H_
