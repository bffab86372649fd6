#ifndef EXPERIMENTS_HARNESS_BUILDER_H_
#define EXPERIMENTS_HARNESS_BUILDER_H_

#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "experiments/harness/index_store.h"
#include "experiments/harness/worker.h"

namespace creg::experiments {

struct BuiltIndex {
  std::string folder;  // See IndexFolder().
  BuildRecord record;
  ChurnRecord churn = {};
  // For an algorithm that cannot save: the process that built it, how, and no folder.
  std::shared_ptr<Worker> worker = nullptr;
  BuildRequest request = {};
};

struct BuilderOptions {
  int core;
  Superseded superseded;
  // By key: what other processes of the same run have built, and have failed to.
  std::set<std::string> built = {};
  std::map<std::string, absl::Status> failed = {};
};

// Builds indexes in workers, unless the cache has them.
class Builder {
 public:
  Builder(BuilderOptions options, ScratchFolder& scratch)
      : options_(std::move(options)), scratch_(scratch) {}

  // A build is tried once per run, whether it succeeds or fails.
  absl::StatusOr<BuiltIndex> Get(const BuildJob& job);

  // The first `count` timings of a build, earlier stages included. Those that the cache lacks are
  // taken now, and their indexes thrown away.
  absl::StatusOr<BuildTimings> Timings(const BuildJob& job, size_t count);

  // Ends the workers that hold an index.
  void ReleaseWorkers();

 private:
  // One building of one stage.
  struct Attempt {
    std::shared_ptr<Worker> worker;
    BuildRequest request;
    BuildReply reply;
    bool too_busy;
  };

  absl::StatusOr<BuiltIndex> FindOrBuild(const BuildJob& job);
  std::optional<BuiltIndex> Cached(const BuildJob& job);
  absl::StatusOr<BuiltIndex> Build(const BuildJob& job, const BuiltIndex& earlier);
  // `draft` is a path for the folder of an index that can be saved.
  absl::StatusOr<Attempt> RunWorker(const BuildJob& job, const BuiltIndex& earlier,
                                    const std::string& draft, const std::string& verb);
  absl::Status AddTiming(const BuildJob& job, const Attempt& attempt);

  BuilderOptions options_;
  ScratchFolder& scratch_;
  std::map<std::string, absl::StatusOr<BuiltIndex>> by_key_;
  std::map<std::string, BuildTimings> stage_timings_;  // By key; without earlier stages.
  std::set<std::string> damaged_;                      // The keys that the user has been told of.
  std::vector<Descriptor> in_use_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_BUILDER_H_
