#include "experiments/harness/review.h"

#include <optional>
#include <string>

#include "creg/base/status_macros.h"
#include "experiments/harness/sweep.h"

namespace creg::experiments {
namespace {

// The algorithm of that name on the same vectors. One of the entry's own group comes first.
std::optional<size_t> PeerNamed(const Entry& entry, const std::vector<Field>& all,
                                const std::string& name) {
  std::optional<size_t> found;
  for (size_t i = 0; i < all.size(); ++i) {
    const Entry& other = all[i][0]->entry;
    if (other.algorithm.name == name && other.dataset.base_count == entry.dataset.base_count &&
        (!found || other.group == entry.group)) {
      found = i;
    }
  }
  return found;
}

RunSamples SamplesOf(const StudyConfig& study, const std::vector<Field>& all, size_t own) {
  RunSamples samples;
  for (const Participant* build : all[own]) {
    for (const Point& point : build->points) samples.points.push_back(point.record);
    samples.build_seconds.push_back(build->build_timings.seconds);
  }
  const Entry& entry = all[own][0]->entry;
  samples.reference = PeerNamed(entry, all, study.reference);
  if (entry.churn) samples.fresh = PeerNamed(entry, all, entry.earlier_stage->name);

  const auto add_rival = [&](std::optional<size_t> rival) {
    if (rival && *rival != own) samples.rivals.push_back(*rival);
  };
  add_rival(PeerNamed(entry, all, entry.algorithm.baseline));
  if (study.timing.gate_threshold) return samples;
  // Without a reference the report still compares, so then the first stands in for it.
  add_rival(samples.reference.value_or(0));
  add_rival(samples.fresh);
  return samples;
}

void Apply(const RunReview& run, const Field& builds) {
  size_t next_point = 0;
  for (size_t i = 0; i < builds.size(); ++i) {
    Participant& build = *builds[i];
    build.targets = run.targets;
    build.mean_build_seconds = run.builds.at(i).seconds;
    build.best = false;
    for (Point& point : build.points) {
      point.review = run.points.at(next_point++);
      if (point.review.qps) point.seconds_per_query = 1 / point.review.qps->value;
      point.record.retired = point.review.retired;
      build.best |= point.record.ladder == run.best_ladder;
    }
  }
}

}  // namespace

absl::StatusOr<Review> ReviewRace(const StudyConfig& study, Field field, Estimator& estimator) {
  std::erase_if(field, [](const Participant* one) { return !one->status.ok(); });
  const std::vector<Field> algorithms = ByAlgorithm(field);
  ReviewRequest request = {.targets = {kTargetRecalls.begin(), kTargetRecalls.end()},
                           .precision = study.timing.precision.value_or(0),
                           .threshold = study.timing.gate_threshold,
                           .runs = {}};
  for (size_t i = 0; i < algorithms.size(); ++i) {
    request.runs.push_back(SamplesOf(study, algorithms, i));
  }
  CREG_ASSIGN_OR_RETURN(Review review, estimator.Ask(request));
  for (size_t i = 0; i < algorithms.size(); ++i) Apply(review.runs.at(i), algorithms[i]);
  return review;
}

}  // namespace creg::experiments
