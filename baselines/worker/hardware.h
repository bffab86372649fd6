#ifndef BASELINES_WORKER_HARDWARE_H_
#define BASELINES_WORKER_HARDWARE_H_

#include "creg/simd.h"

namespace creg::baselines {

// What --config compiled for. A rival that picks its kernels at compile time has no more than
// this, so in a study ours are held to it too. Set at link time: the wheel has a worker for each.
extern const SimdLevel kCompiledSimdLevel;

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_HARDWARE_H_
