#ifndef EXPERIMENTS_HARNESS_CODE_DIGESTS_H_
#define EXPERIMENTS_HARNESS_CODE_DIGESTS_H_

#include <map>
#include <string>

namespace creg::experiments {

// By AlgorithmType::source: a digest of the machine code that the algorithm depends on.
extern const std::map<std::string, std::string> kCodeDigests;

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_CODE_DIGESTS_H_
