#include "experiments/harness/review.h"

#include <optional>
#include <string>

#include "creg/base/status_macros.h"
#include "experiments/harness/sweep.h"

namespace creg::experiments {
namespace {

// The participant of that name on the same vectors. One of the entry's own group comes first.
std::optional<size_t> PeerNamed(const Entry& entry, const std::vector<Participant*>& all,
                                const std::string& name) {
  std::optional<size_t> found;
  for (size_t i = 0; i < all.size(); ++i) {
    const Entry& other = all[i]->entry;
    if (other.algorithm.name == name && other.dataset.base_count == entry.dataset.base_count &&
        (!found || other.group == entry.group)) {
      found = i;
    }
  }
  return found;
}

RunSamples SamplesOf(const StudyConfig& study, const std::vector<Participant*>& all, size_t own) {
  const Entry& entry = all[own]->entry;
  RunSamples samples;
  for (const Point& point : all[own]->points) samples.points.push_back(point.record);
  samples.build_seconds = all[own]->build_timings.seconds;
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

}  // namespace

absl::StatusOr<Review> ReviewRace(const StudyConfig& study, std::vector<Participant>& participants,
                                  Estimator& estimator) {
  std::vector<Participant*> sound;
  for (Participant& participant : participants) {
    if (participant.status.ok()) sound.push_back(&participant);
  }
  ReviewRequest request = {.targets = {kTargetRecalls.begin(), kTargetRecalls.end()},
                           .precision = study.timing.precision.value_or(0),
                           .threshold = study.timing.gate_threshold,
                           .runs = {}};
  for (size_t i = 0; i < sound.size(); ++i) request.runs.push_back(SamplesOf(study, sound, i));
  CREG_ASSIGN_OR_RETURN(Review review, estimator.Ask(request));

  for (size_t i = 0; i < sound.size(); ++i) {
    const RunReview& run = review.runs.at(i);
    sound[i]->targets = run.targets;
    sound[i]->mean_build_seconds = run.build_seconds;
    for (size_t j = 0; j < sound[i]->points.size(); ++j) {
      Point& point = sound[i]->points[j];
      point.review = run.points.at(j);
      if (point.review.qps) point.seconds_per_query = 1 / point.review.qps->value;
      point.record.retired = point.review.retired;
    }
  }
  return review;
}

}  // namespace creg::experiments
