#ifndef EXPERIMENTS_HARNESS_BUILD_JOB_H_
#define EXPERIMENTS_HARNESS_BUILD_JOB_H_

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "experiments/harness/entry.h"

namespace creg::experiments {

// The making of one index.
struct BuildJob {
  Entry entry;
  std::string dataset_name;
  uint64_t seed;
  WorkerLimits limits;      // The loosest of all the studies that want it.
  const BuildJob* earlier;  // What it goes on from, and is charged for too. May be null.
  std::string code;         // A checksum of the algorithm's code.
  // Of the vectors, metric, parameters, churn, seed, instruction set and code.
  std::string key;

  bool persistent() const { return entry.algorithm.persistent(); }
  int threads() const;
  std::string Label() const;
};

// The builds of a run, each once however many studies want it, and each after its earlier stage.
class BuildJobs {
 public:
  absl::StatusOr<const BuildJob*> Add(const Entry& entry, const std::string& dataset_name,
                                      const StudyConfig& study);

  const std::deque<BuildJob>& all() const { return jobs_; }

 private:
  std::deque<BuildJob> jobs_;
  std::map<std::string, BuildJob*> by_key_;
};

// BuildJob::code, for a type as it is now.
absl::StatusOr<std::string> CodeOf(const TypeInfo& type);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_BUILD_JOB_H_
