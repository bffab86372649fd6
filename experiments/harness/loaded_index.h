#ifndef EXPERIMENTS_HARNESS_LOADED_INDEX_H_
#define EXPERIMENTS_HARNESS_LOADED_INDEX_H_

#include <memory>
#include <string>
#include <vector>

#include "experiments/harness/builder.h"
#include "experiments/harness/estimator.h"
#include "experiments/harness/workload.h"

namespace creg::experiments {

// All that is known of one search setting.
struct Point {
  struct Answer {
    uint64_t checksum;  // Of the ids, so that an unchanged answer is not scored again.
    QueryScore score;
  };

  PointRecord record;
  PointReview review = {};
  double seconds_per_query = 0;  // The latest figure; for planning only.
  bool timed_by_batch = false;
  std::vector<Answer> answers = {};
  std::vector<double> latencies_us = {};
};

struct QueryRange {
  size_t first;
  size_t count;
};

// A short timed pass.
struct Turn {
  size_t queries;
  double seconds;
  std::vector<double> latencies_us;
  bool preempted;
};

struct Answers {
  PassReply reply;
  std::vector<int64_t> ids;  // reply.count x k.
};

// One index in a worker, and the queries that it is asked. It checks and scores whatever the worker
// returns. Between calls the worker is stopped, so that its threads cannot disturb a rival.
class LoadedIndex {
 public:
  static absl::StatusOr<std::unique_ptr<LoadedIndex>> Load(const AlgorithmConfig& algorithm,
                                                           const BuiltIndex& index,
                                                           Workload& workload,
                                                           const WorkerOptions& options);

  // Moves to a new process. An index that cannot be saved is built again there.
  absl::Status Restart();

  // Gives up the process until the next Restart(). An index that cannot be saved keeps it.
  void Unload();
  bool loaded() const { return worker_ != nullptr; }
  // Whether loading takes so long that a race cannot afford a new process for each round.
  bool slow_to_load() const;
  double load_seconds() const { return load_seconds_; }

  // The settings to sweep. Each ladder is ordered by effort, and none is empty.
  absl::StatusOr<std::vector<std::vector<Json>>> Ladders();

  // An untimed pass from the first query on, for recall and counts.
  absl::StatusOr<Point> Score(const Json& setting, size_t count, double max_seconds);

  // Searches for `seconds`, and then until the process has stopped growing: a mapped index is still
  // being read until then.
  absl::Status WarmUp(const Point& point, double seconds);

  // The answers replace the untimed ones, so that what is timed is what is scored.
  absl::StatusOr<Turn> TakeTurn(Point& point, QueryRange warm_up, QueryRange timed);

  absl::StatusOr<Answers> AnswerAll(const Json& setting);

  // False where an exploration must be run as a search for the stored vector.
  bool explores() const { return !workload_.vertices_path.empty() && traits().explores; }
  // A user's class keeps its own settings even then.
  bool has_budget() const { return explores() && algorithm_.module.empty(); }
  bool used_other_cores() const { return used_other_cores_; }
  const OpenReply& traits() const { return traits_; }
  uint64_t peak_bytes() const { return peak_bytes_; }
  Workload& workload() const { return workload_; }

 private:
  LoadedIndex(const AlgorithmConfig& algorithm, const BuiltIndex& index, Workload& workload,
              const WorkerOptions& options);

  size_t RequestedK() const;
  // A pass that runs every query of the range, unless the caller changes it.
  PassRequest RequestFor(const Json& setting, QueryRange range) const;
  absl::StatusOr<PassReply> Run(const PassRequest& request);
  absl::StatusOr<std::vector<int64_t>> ReadAnswers(QueryRange range) const;
  absl::Status ScoreAnswers(QueryRange range, Point& point);

  const AlgorithmConfig& algorithm_;
  std::string folder_;    // Empty for an index that cannot be saved.
  BuildRequest rebuild_;  // For such an index.
  Workload& workload_;
  WorkerOptions options_;
  std::string answers_path_;
  std::shared_ptr<Worker> worker_;
  OpenReply traits_;
  double job_seconds_ = 0;  // Of the processes before this one.
  uint64_t peak_bytes_ = 0;
  double load_seconds_ = 0;
  bool used_other_cores_ = false;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_LOADED_INDEX_H_
