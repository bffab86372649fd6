#ifndef EXPERIMENTS_HARNESS_CONTESTANT_H_
#define EXPERIMENTS_HARNESS_CONTESTANT_H_

#include <memory>
#include <string>
#include <vector>

#include "experiments/data/scoring.h"
#include "experiments/harness/builder.h"
#include "experiments/harness/statistics.h"

namespace creg::experiments {

// The queries of a race on one dataset, and their judge.
struct Course {
  static absl::StatusOr<std::unique_ptr<Course>> Create(const Dataset& dataset, Variant variant,
                                                        const StudyConfig& study,
                                                        ScratchFolder& scratch);
  Dataset dataset;
  QuerySet queries;
  Scorer scorer;
  std::string vertices_path;  // For an exploration: the protocol's "vertices".
};

// All that is known of one search setting.
struct Point {
  struct Answer {
    uint64_t checksum;  // Of the ids, so that an unchanged answer is not scored again.
    QueryScore score;
  };

  Json setting;
  CurvePoint curve = {};
  double recall_by_distance = 0;
  double seconds_per_query = 0;  // Of the untimed pass; for planning only.
  std::vector<Answer> answers = {};
  std::vector<double> latencies_us = {};
};

struct PassOptions {
  size_t first = 0;
  size_t count;
  size_t min_count;
  double max_seconds;
  bool count_work = false;
};

struct PassResult {
  size_t count;
  double seconds;
  std::vector<int64_t> ids;  // count x k.
  std::vector<double> latencies_us;
  std::optional<double> distance_computations;  // Per query.
  std::optional<double> hops;
};

// One loaded index on one course. It checks and scores whatever the worker returns.
class Contestant {
 public:
  static absl::StatusOr<std::unique_ptr<Contestant>> Load(const AlgorithmConfig& algorithm,
                                                          const BuiltIndex& index, Course& course,
                                                          const Workplace& workplace);

  absl::StatusOr<std::vector<Json>> Ladder();
  absl::StatusOr<PassResult> Run(const Json& setting, const PassOptions& options);

  // An untimed pass from the first query on, for recall and counts.
  absl::StatusOr<Point> Score(const Json& setting, size_t count, double max_seconds);

  // One round. Its answers replace the untimed ones, so that what is timed is what is scored.
  absl::Status Time(Point& point, const PassOptions& options);

  // False where an exploration must be run as a search for the stored vector.
  bool explores() const { return explores_; }
  const Json& traits() const { return worker_->traits(); }
  uint64_t peak_bytes() const { return peak_bytes_; }
  Course& course() const { return course_; }

 private:
  Contestant(std::shared_ptr<Worker> worker, Course& course, std::string answers_path);

  size_t RequestedK() const;
  absl::StatusOr<std::vector<int64_t>> ReadAnswers(size_t first, size_t count) const;
  absl::Status Record(const PassResult& pass, size_t first, Point& point);

  std::shared_ptr<Worker> worker_;
  Course& course_;
  std::string answers_path_;
  bool explores_;
  uint64_t peak_bytes_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_CONTESTANT_H_
