#ifndef EXPERIMENTS_HARNESS_PROVENANCE_H_
#define EXPERIMENTS_HARNESS_PROVENANCE_H_

#include <string>

#include "experiments/harness/records.h"

namespace creg::experiments {

// The Bazel config that this program was built with, such as "avx2", or "wheel".
std::string HardwareConfig();

// The code, compiler and machine behind a result.
ProvenanceRecord Provenance(int core);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_PROVENANCE_H_
