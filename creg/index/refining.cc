#include "creg/index/refining.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/graph/refinement.h"
#include "creg/index/batches.h"
#include "creg/index/tuner.h"
#include "creg/tuning/query_fitting.h"
#include "creg/tuning/query_sample.h"

namespace creg {
namespace {

// Fewer queries would leave every setting in doubt, and every search a scan.
constexpr size_t kMinQueriesToCalibrate = 64;
// A thorough calibration follows the fitting once there has been a query for so many vertices.
constexpr size_t kVerticesPerFittedQuery = 64;

absl::StatusOr<QuerySample> SampleOf(const IndexCore& core, const Vectors& queries) {
  return QuerySample::Of(queries, GenerationPin(core.generation)->space);
}

// One call that refines. It takes the lock for each round, so that other changes need not wait for
// the whole call.
class Refining {
 public:
  Refining(IndexCore& core, const RefineOptions& options)
      : core_(core), options_(options), team_(options.threads) {}

  absl::StatusOr<size_t> ShortenEdges() {
    RefinementOptions refinement = RefinementOptions::Of(core_.options);
    return RunRounds([&](std::span<const Run> round, Generation& current) {
      refinement.keep_bridges = !core_.counters.has_random_edges;
      const size_t improved = RefineRound(current.vectors(), refinement, core_.counters.refinements,
                                          round, team_, current.graph);
      Tuner tuner(core_, team_);
      tuner.NoteRefinements(round.back().end);
      tuner.TuneIfDue([&](size_t) { return GoOn(); });
      return improved;
    });
  }

  absl::StatusOr<size_t> FitTo(const QuerySample& sample) {
    std::vector<std::span<const float>> training;
    for (size_t row = 0; row < sample.size(); ++row) {
      if (!sample.IsHeldBack(row)) training.push_back(sample[row]);
    }
    if (training.empty() || options_.iterations == 0) return 0;
    CREG_RETURN_IF_ERROR(KeepHeldBack(sample));
    std::vector<std::span<const float>> queries;
    const auto fit = [&](std::span<const Run> round, Generation& current) -> size_t {
      queries.resize(round.back().end);
      for (auto& query : queries)
        query = training[core_.counters.fitted_queries++ % training.size()];
      Tuner tuner(core_, team_);
      const Calibration& calibration = current.calibration.current();
      // An index without a calibration is so small that it is scanned.
      const size_t made =
          calibration.probes == 0
              ? 0
              : FitRound(tuner.searched(), calibration, {queries, round}, team_, current.graph);
      tuner.NoteRefinements(queries.size());
      return made;
    };
    CREG_ASSIGN_OR_RETURN(const size_t made, RunRounds(fit));

    CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_.Lock());
    if (core_.counters.untuned_refinements * kVerticesPerFittedQuery >=
        core_.generation.current().graph.vertex_count()) {
      CREG_RETURN_IF_ERROR(Tune(core_.kept_queries, core_.kept_queries.empty()
                                                        ? Tuner::Care::kQuick
                                                        : Tuner::Care::kThorough));
    }
    return made;
  }

 private:
  absl::StatusOr<size_t> RunRounds(const auto& run_round) {
    size_t improved = 0;
    while (done_ < options_.iterations && GoOn()) {
      CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_.Lock());
      Generation& current = core_.generation.current();
      const std::vector<Run> round =
          NextRound(options_.iterations - done_, current.graph.vertex_count(), team_.size());
      done_ += round.back().end;
      improved += run_round(round, current);
    }
    if (stopped_) return Cancellation();
    return improved;
  }

  // The fitting reads its efforts from a calibration, so the first sample gets one at once.
  absl::Status KeepHeldBack(const QuerySample& sample) {
    CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core_.Lock());
    const bool first = core_.counters.fitted_queries == 0 || core_.kept_queries.empty();
    std::vector<float> kept = sample.ToKeep(/*only_held_back=*/true, core_.kept_queries);
    if (kept.size() < kMinQueriesToCalibrate * core_.options.dimension) kept.clear();
    if (core_.generation.current().calibration.current().probes == 0 || (first && !kept.empty())) {
      return Tune(std::move(kept), Tuner::Care::kQuick);
    }
    core_.kept_queries = std::move(kept);
    return absl::OkStatus();
  }

  absl::Status Tune(std::vector<float> queries, Tuner::Care care) {
    const absl::Status outcome =
        Tuner(core_, team_).Tune(std::move(queries), care, [&](size_t) { return GoOn(); });
    return stopped_ ? Cancellation() : outcome;
  }

  bool GoOn() {
    stopped_ = stopped_ || (options_.progress && !options_.progress(done_));
    return !stopped_;
  }

  absl::Status Cancellation() const {
    return absl::CancelledError(
        absl::StrCat("stopped by its caller; the first ", done_, " iterations were kept"));
  }

  IndexCore& core_;
  const RefineOptions& options_;
  ThreadTeam team_;
  size_t done_ = 0;
  bool stopped_ = false;
};

}  // namespace

absl::StatusOr<size_t> RefineIndex(IndexCore& core, const RefineOptions& options) {
  CREG_RETURN_IF_ERROR(CheckThreads(options.threads));
  if (options.queries.size() == 0) return Refining(core, options).ShortenEdges();
  CREG_ASSIGN_OR_RETURN(const QuerySample sample, SampleOf(core, options.queries));
  return Refining(core, options).FitTo(sample);
}

absl::Status CalibrateIndex(IndexCore& core, const CalibrateOptions& options) {
  CREG_RETURN_IF_ERROR(CheckThreads(options.threads));
  CREG_ASSIGN_OR_RETURN(const QuerySample sample, SampleOf(core, options.queries));
  CREG_ASSIGN_OR_RETURN(const WriterLock::Guard guard, core.Lock());
  const bool fitted_to =
      core.counters.fitted_queries > 0 && sample.SharesAQueryWith(core.kept_queries);
  std::vector<float> kept = fitted_to ? sample.ToKeep(/*only_held_back=*/true, core.kept_queries)
                                      : sample.ToKeep(/*only_held_back=*/false);
  const size_t count = kept.size() / core.options.dimension;
  const size_t needed = std::min(kMinQueriesToCalibrate, MostKeptQueries(core.options.dimension));
  if (sample.size() > 0 && count < needed) {
    return absl::InvalidArgumentError(absl::StrCat("calibrating takes at least ", needed,
                                                   " distinct queries, not ", count,
                                                   "; a thousand or more are best"));
  }
  ThreadTeam team(options.threads);
  return Tuner(core, team).Tune(std::move(kept), Tuner::Care::kThorough, options.progress);
}

}  // namespace creg
