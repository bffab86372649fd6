#ifndef EXPERIMENTS_HARNESS_WORKER_H_
#define EXPERIMENTS_HARNESS_WORKER_H_

#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "baselines/worker/channel.h"
#include "experiments/config/config.h"
#include "experiments/data/dataset.h"
#include "experiments/harness/protocol.h"
#include "experiments/system/cpu_watch.h"
#include "experiments/system/process.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {

// What all workers of a study have in common.
struct WorkerOptions {
  ScratchFolder& scratch;
  int core;
  uint64_t seed;
  WorkerLimits limits;
  size_t batch_threads = 0;  // In a throughput race: the threads that may share a batch of queries.
};

// Installs the algorithm's Python environment, if it has one that is missing.
absl::Status PrepareEnvironment(const AlgorithmConfig& algorithm);

inline absl::Status Nonsense(const auto&... cause) {
  return absl::InternalError(absl::StrCat("the worker returned nonsense: ", cause...));
}

// The driver's end of docs/worker-protocol.md. Whatever goes wrong with the process becomes an
// error that says what, with the last words of its log.
class Worker {
 public:
  // Prepares the environment, starts the process and sends "open".
  static absl::StatusOr<std::unique_ptr<Worker>> Open(const AlgorithmConfig& algorithm,
                                                      const Dataset& dataset,
                                                      const WorkerOptions& options);

  // Checks a user's class in a process of its own, without any data.
  static absl::StatusOr<InspectReply> Inspect(const AlgorithmConfig& algorithm, Metric metric,
                                              const WorkerOptions& options);

  // The other operations. Each checks that the reply makes sense.
  absl::StatusOr<BuildReply> Build(const BuildRequest& request,
                                   const ProgressCallback& progress = nullptr);
  absl::Status Load(const std::string& index, bool explore);
  absl::Status SetFilters(const FiltersRequest& request);
  absl::StatusOr<LadderReply> Ladder(size_t k, bool explore);
  absl::StatusOr<PassReply> Pass(const PassRequest& request);

  // The rule for every worker: its search peak counts from the moment that it can search.
  void RestartPeak() const;

  // Stops the process, with all its threads and children, until the next request.
  void Pause() { process_.Pause(); }
  CpuWatch Watch() const { return CpuWatch(process_.pid(), core_); }

  // The time spent on requests, which the job's time limit bounds.
  double job_seconds() const { return job_seconds_; }
  void set_job_seconds(double seconds) { job_seconds_ = seconds; }

  const OpenReply& traits() const { return traits_; }

 private:
  Worker(Process process, Descriptor requests, Descriptor replies, std::string log_path,
         const WorkerOptions& options);

  static absl::StatusOr<std::unique_ptr<Worker>> Start(const AlgorithmConfig& algorithm,
                                                       const WorkerOptions& options);

  template <typename Reply>
  absl::StatusOr<Reply> AskFor(const char* op, Json request,
                               const ProgressCallback& progress = nullptr);
  absl::StatusOr<Json> Ask(const Json& request, const ProgressCallback& progress = nullptr);
  // A worker need not measure its own peak.
  uint64_t PeakBytes(uint64_t reported) const;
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
  int core_;
  double job_seconds_ = 0;
  OpenReply traits_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_WORKER_H_
