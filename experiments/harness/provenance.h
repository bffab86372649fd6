#ifndef EXPERIMENTS_HARNESS_PROVENANCE_H_
#define EXPERIMENTS_HARNESS_PROVENANCE_H_

#include <string>

#include "baselines/worker/json.h"

namespace creg::experiments {

std::string CpuName();

// The code, compiler and machine behind a result: "provenance" in docs/results-format.md.
Json Provenance(int core);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_PROVENANCE_H_
