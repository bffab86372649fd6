#ifndef EXPERIMENTS_HARNESS_WORKER_H_
#define EXPERIMENTS_HARNESS_WORKER_H_

#include <memory>
#include <string>

#include "baselines/worker/channel.h"
#include "experiments/config/config.h"
#include "experiments/data/dataset.h"
#include "experiments/system/process.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {

// What all workers of a study have in common.
struct Workplace {
  ScratchFolder& scratch;
  int core;
  uint64_t seed;
  WorkerLimits limits;
};

// Installs the algorithm's Python environment, if it has one that is missing.
absl::Status PrepareEnvironment(const AlgorithmConfig& algorithm);

// The driver's end of docs/worker-protocol.md. Whatever goes wrong with the process becomes an
// error that says what, with the last words of its log.
class Worker {
 public:
  // Prepares the environment, starts the process and sends "open".
  static absl::StatusOr<std::unique_ptr<Worker>> Open(const AlgorithmConfig& algorithm,
                                                      const Dataset& dataset,
                                                      const Workplace& workplace);

  absl::StatusOr<Json> Ask(const Json& request, const ProgressCallback& progress = nullptr);

  // The job's time limit counts this worker's own turns, since Open() or since this.
  void StartJob() { job_seconds_ = 0; }

  // The reply to "open".
  const Json& traits() const { return traits_; }

 private:
  Worker(Process process, Descriptor requests, Descriptor replies, std::string log_path,
         const WorkerLimits& limits);

  absl::StatusOr<std::string> NextLine(double seconds_left, double timeout,
                                       const std::function<void()>& on_wait);
  absl::Status Ended();
  absl::Status OutOfMemory();
  absl::Status Fail(const std::string& cause);

  Process process_;
  Descriptor requests_;
  Descriptor replies_;
  baselines::LineReader reader_;
  std::string log_path_;
  WorkerLimits limits_;
  double job_seconds_ = 0;
  Json traits_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_WORKER_H_
