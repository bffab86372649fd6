#ifndef EXPERIMENTS_HARNESS_ESTIMATOR_H_
#define EXPERIMENTS_HARNESS_ESTIMATOR_H_

// The driver only gathers samples. All statistics are in tools/creg_tools/estimation, which the
// report and the gate use too, so that no two of them can disagree.

#include <memory>
#include <optional>
#include <vector>

#include "baselines/worker/channel.h"
#include "experiments/harness/records.h"
#include "experiments/system/process.h"

namespace creg::experiments {

// One algorithm, with the points of all its builds. Others are named by their position in the
// request.
struct RunSamples {
  std::vector<PointRecord> points;
  std::vector<std::vector<double>> build_seconds;  // For each build, its timings.
  std::optional<size_t> reference;
  std::optional<size_t> fresh;  // For a churned index: the same before its churn.
  std::vector<size_t> rivals;   // The race goes on until the ratios to these are sharp.
};
CREG_JSON_RECORD(RunSamples, points, build_seconds, reference, fresh, rivals)

struct ReviewRequest {
  std::vector<double> targets;
  double precision = 0;
  // For a gate: a ratio is also settled once it is clearly above or below this.
  std::optional<double> threshold;
  std::vector<RunSamples> runs;
};
CREG_JSON_RECORD(ReviewRequest, targets, precision, threshold, runs)

struct Interval {
  double value = 0;
  double low = 0;
  double high = 0;
};
CREG_JSON_RECORD(Interval, value, low, high)

struct PointReview {
  std::optional<Interval> qps;
  // Set where a ratio rests on the point. The points of one heat are compared with one another.
  std::optional<size_t> heat;
  bool beaten = false;   // Another ladder of the same algorithm is faster at its recall.
  bool retired = false;  // So clearly that it is timed no more.
};
CREG_JSON_RECORD(PointReview, qps, heat, beaten, retired)

struct BuildReview {
  std::optional<Interval> seconds;
};
CREG_JSON_RECORD(BuildReview, seconds)

struct RunReview {
  std::vector<PointReview> points;
  std::vector<TargetRecord> targets;
  std::vector<BuildReview> builds;
  size_t best_ladder = 0;  // The fastest at the highest target, or as near to it as any comes.
};
CREG_JSON_RECORD(RunReview, points, targets, builds, best_ladder)

struct Review {
  std::vector<RunReview> runs;
  std::optional<double> half_width;  // Of the least sharp ratio, if any has an interval.
  bool settled = false;
};
CREG_JSON_RECORD(Review, runs, half_width, settled)

// That module, in a process that waits between requests.
class Estimator {
 public:
  static absl::StatusOr<std::unique_ptr<Estimator>> Start();

  absl::StatusOr<Review> Ask(const ReviewRequest& request);

 private:
  Estimator(Process process, Descriptor requests, Descriptor replies);

  Process process_;
  Descriptor requests_;
  Descriptor replies_;
  baselines::LineReader reader_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_ESTIMATOR_H_
