#ifndef BASELINES_WORKER_CODE_DIGESTS_H_
#define BASELINES_WORKER_CODE_DIGESTS_H_

#include <map>
#include <string>

namespace creg::baselines {

// By AlgorithmType::source: a digest of the machine code that the algorithm depends on.
extern const std::map<std::string, std::string> kCodeDigests;

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_CODE_DIGESTS_H_
