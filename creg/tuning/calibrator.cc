#include "creg/tuning/calibrator.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <numeric>

#include "creg/base/random.h"
#include "creg/base/status_macros.h"
#include "creg/graph/extension.h"
#include "creg/search/scan.h"
#include "creg/tuning/trace.h"

namespace creg {
namespace {

constexpr auto& kMeasuredK = Calibration::kMeasuredK;

// A pilot of so many probes finds the width of the traces. The width is doubled until its second
// half adds no more than this share of the true neighbours.
constexpr size_t kPilotProbes = 32;
constexpr size_t kFirstWidth = 256;
constexpr double kMostLateHits = 0.003;
// The misses fall to about a third each time the width doubles. So those that a trace cannot know
// of are about half as many as its late hits.
constexpr double kUnseenPerLateHit = 0.5;

// The distances of a calibration, as a share of those of the insertions that led to it. The
// benchmark `answers` shows what share of the time that is.
constexpr double kShareOfDistances = 0.015;
constexpr size_t kMinProbes = 128;
constexpr size_t kThoroughStoredProbes = 2048;

// A setting meets a target if its mean recall does, and if so many standard errors below the mean
// it is still within the slack. The promise allows 0.005.
constexpr double kStandardErrors = 2;
constexpr double kSlack = 0.003;
// This takes in the table's targets on both sides of 0.999, and leaves room for some change.
constexpr double kHighestUnprovenTarget = 0.9994;
constexpr double kNearlyAll = 0.0005;
constexpr double kAmpleNeighbors = 1500;

constexpr size_t kProbesPerTask = 8;
constexpr size_t kTriesToLeaveCrowds = 8;

// Throughout, `i` says which of the measured values of k is meant.
class Calibrator {
 public:
  Calibrator(const SearchedGraph& searched, const CalibrationRequest& request, ThreadTeam& team)
      : searched_(searched),
        request_(request),
        team_(team),
        size_(searched.graph.vertex_count()),
        dimension_(searched.vectors.space.dimension()),
        available_(request.queries.empty() ? std::min(size_, kMaxProbes)
                                           : request.queries.size() / dimension_),
        options_{request.scale, kFirstWidth, /*scan=*/!request.budget} {}

  absl::StatusOr<Calibration> Run() {
    uint64_t spent = 0;
    for (;; options_.width *= 2) {
      CREG_RETURN_IF_ERROR(TraceProbes(std::min(kPilotProbes, available_)));
      spent += tally_->distances;
      const bool scan_is_faster = tally_->distances > kScannedRowCost * size_ * tally_->probes;
      if (LateShare(kMeasuredK.size() - 1) <= kMostLateHits || scan_is_faster) break;
    }
    CREG_RETURN_IF_ERROR(TraceProbes(std::min(available_, ProbesToAfford(spent))));

    static_assert(kMaxProbes <= UINT16_MAX);
    const bool nearest_is_easier = NearestIsEasier();
    Calibration calibration = {.probes = static_cast<uint16_t>(tally_->probes),
                               .nearest_is_easier = nearest_is_easier,
                               .may_have_strays = !nearest_is_easier && request_.queries.empty(),
                               .size = static_cast<uint32_t>(size_),
                               .scale = request_.scale};
    for (size_t i = 0; i < kMeasuredK.size(); ++i) {
      for (const Calibration::Knob knob : {Calibration::kRange, Calibration::kBeam}) {
        calibration.settings[i][knob] = SettingsOf(i, knob);
      }
      calibration.widest_eps[i] =
          ValueAtRung(Calibration::kRange, kMeasuredK[i], TopRung(i, Calibration::kRange));
    }
    return calibration;
  }

 private:
  // Stored probes are spread evenly, and come in the order of memory, so that they share the cache.
  Probe ProbeAt(size_t i, size_t count) const {
    if (!request_.queries.empty()) return {request_.queries.subspan(i * dimension_, dimension_)};
    const Graph& graph = searched_.graph;
    Random random(size_, i);
    Vertex vertex = graph.NthVertex((i * size_ + random.Below(size_)) / count);
    // A crowd of copies, such as the zero vectors of empty documents, is unlike any query.
    for (size_t tries = 0; tries < kTriesToLeaveCrowds; ++tries) {
      if (!IsInCrowd(vertex)) return {.stored = vertex};
      vertex = graph.NthVertex(random.Below(size_));
    }
    // Where nearly all vectors have many copies, queries are taken to have them too.
    return {.stored = vertex, .sees_copies = true};
  }

  bool IsInCrowd(Vertex vertex) const {
    const auto is_copy = [&](Vertex v) { return searched_.vectors.rows().AreEqual(v, vertex); };
    const size_t copies = std::ranges::count_if(searched_.graph.neighbors(vertex), is_copy);
    if (2 * copies >= searched_.graph.degree()) return true;
    // Under cosine, a zero vector is no nearer to its copies than to others, so it has few edges to
    // them.
    QueryBuffer buffer;
    const absl::StatusOr<Query> query = searched_.vectors.space.FetchQueryOf(vertex, buffer);
    return query.ok() && searched_.vectors.space.IsEquallyFarFromAll(*query);
  }

  absl::Status TraceProbes(size_t end) {
    *tally_ = {};
    std::mutex mutex;
    absl::Status status;
    while (status.ok() && tally_->probes < end) {
      const size_t first = tally_->probes;
      if (request_.progress && !request_.progress(first)) {
        return absl::CancelledError("stopped by its caller");
      }
      const size_t count = std::min(end - first, 4 * kProbesPerTask * team_.size());
      team_.ForEachRange(count, kProbesPerTask, [&](size_t begin, size_t last) {
        const auto own = std::make_unique<Tally>();
        absl::Status outcome;
        for (size_t i = first + begin; i < first + last; ++i) {
          outcome.Update(Trace(searched_, options_, ProbeAt(i, end), *own));
        }
        const std::lock_guard lock(mutex);
        status.Update(outcome);
        tally_->Add(*own);
      });
    }
    return status;
  }

  double LateShare(size_t i) const {
    return 1.0 * tally_->late_hits[i] / (kMeasuredK[i] * tally_->probes);
  }

  double UnseenShare(size_t i) const {
    return options_.scan ? 0 : kUnseenPerLateHit * LateShare(i);
  }

  double MeanAt(size_t i, const Tally::Rung& rung) const {
    return 1.0 * rung.hits / (kMeasuredK[i] * tally_->probes);
  }

  // The pilot also tells what the search of an insertion costs.
  size_t ProbesToAfford(uint64_t spent) const {
    if (!request_.budget) return request_.queries.empty() ? kThoroughStoredProbes : kMaxProbes;
    const auto& [insertions, extension] = *request_.budget;
    const size_t k = kMeasuredK.back();
    size_t rung = 0;
    while (rung + 1 < kRungs && ValueAtRung(Calibration::kRange, k, rung) < extension.eps) ++rung;
    const double per_insertion =
        std::min<double>(CostAt(tally_->ladders.back()[Calibration::kRange][rung]) *
                             std::sqrt(1.0 * extension.k / k),
                         MostDistancesOfInsertion(extension, searched_.graph.degree()));
    const double budget = kShareOfDistances * per_insertion * insertions - spent;
    return static_cast<size_t>(
        std::max<double>(kMinProbes, budget * tally_->probes / tally_->distances));
  }

  double CostAt(const Tally::Rung& rung) const { return 1.0 * rung.distances / tally_->probes; }

  // The last rung that a quarter of the traces were long enough for.
  size_t TopRung(size_t i, Calibration::Knob knob) const {
    const Tally::Ladder& ladder = tally_->ladders[i][knob];
    // A trace that saw the whole graph has no setting left to stop at, and eps 0 is then enough.
    size_t top = 0;
    while (top + 1 < kRungs && (4 * ladder[top + 1].unfinished <= 3 * tally_->probes ||
                                ValueAtRung(knob, kMeasuredK[i], top + 1) <= 0)) {
      ++top;
    }
    return top;
  }

  // The highest target that a rung meets.
  double RecallAt(size_t i, const Tally::Rung& rung) const {
    const auto probes = static_cast<double>(tally_->probes);
    const auto k = static_cast<double>(kMeasuredK[i]);
    const double mean = MeanAt(i, rung);
    const double variance = std::max(0.0, rung.squared_hits / (k * k * probes) - mean * mean);
    // A sample without a miss has no variance, so it is given that of one.
    const double error = std::sqrt((variance + 1 / (k * probes)) / probes);
    return std::min(mean, mean - UnseenShare(i) - kStandardErrors * error + kSlack);
  }

  // One beam is the same search for either k. A narrow one is judged, since it has misses enough.
  // Half the usual margin will do, as the settings for ten have a margin of their own.
  bool NearestIsEasier() const {
    constexpr double kRecallToJudgeAt = 0.85;
    constexpr Calibration::Knob kBeam = Calibration::kBeam;
    const Tally::Ladder& for_ten = tally_->ladders[1][kBeam];
    size_t rung = 0;
    while (rung + 1 < kRungs && MeanAt(1, for_ten[rung]) < kRecallToJudgeAt) ++rung;
    const float width = ValueAtRung(kBeam, kMeasuredK[1], rung);
    size_t same = 0;
    while (same + 1 < kRungs && ValueAtRung(kBeam, kMeasuredK[0], same + 1) <= width) ++same;
    const Tally::Rung& for_one = tally_->ladders[0][kBeam][same];
    return std::midpoint(RecallAt(0, for_one), MeanAt(0, for_one)) >= MeanAt(1, for_ten[rung]);
  }

  // The setting for a target that `rung` is the first to meet.
  Calibration::Setting Interpolate(size_t i, Calibration::Knob knob, size_t rung,
                                   double target) const {
    const Tally::Ladder& ladder = tally_->ladders[i][knob];
    const size_t below = rung - (rung > 0);
    const double low = RecallAt(i, ladder[below]);
    const double high = RecallAt(i, ladder[rung]);
    const size_t k = kMeasuredK[i];
    const bool jumps =
        knob == Calibration::kRange &&
        Calibration::JumpsBetween(ValueAtRung(knob, k, below), ValueAtRung(knob, k, rung), k);
    const double share =
        !jumps && low < target && target < high ? (target - low) / (high - low) : 1;
    // A trace that was cut short understates the cost of a setting.
    const auto cost = [&](size_t at) {
      return CostAt(ladder[at]) * (1 + 1.0 * ladder[at].unfinished / tally_->probes);
    };
    const auto value = [&](size_t at) -> double { return ValueAtRung(knob, kMeasuredK[i], at); };
    return {static_cast<float>(std::lerp(value(below), value(rung), share)),
            static_cast<float>(std::lerp(cost(below), cost(rung), share))};
  }

  std::array<Calibration::Setting, Calibration::kTargets> SettingsOf(size_t i,
                                                                     Calibration::Knob knob) const {
    const Tally::Ladder& ladder = tally_->ladders[i][knob];
    const size_t top = TopRung(i, knob);
    // Too few probes cannot prove the highest targets. The setting that finds nearly all that the
    // widest does then stands in, if that is within the promise.
    const double best = MeanAt(i, ladder[top]);
    const bool best_is_sound = best - UnseenShare(i) >= 1 - kSlack;
    size_t nearly_best = 0;
    while (MeanAt(i, ladder[nearly_best]) < best - kNearlyAll) ++nearly_best;
    // A few hundred true neighbours may by chance lack a hard one, so a small sample adds effort.
    const double margin =
        std::cbrt(std::max(1.0, kAmpleNeighbors / (kMeasuredK[i] * tally_->probes)));
    const double safe_cost = margin * CostAt(ladder[nearly_best]);
    while (nearly_best < top && CostAt(ladder[nearly_best]) < safe_cost) ++nearly_best;

    std::array<Calibration::Setting, Calibration::kTargets> settings;
    size_t rung = 0;
    for (size_t place = 0; place < settings.size(); ++place) {
      const double target = Calibration::TargetAt(place);
      const bool may_stand_in = best_is_sound && target <= kHighestUnprovenTarget;
      while (rung < (may_stand_in ? nearly_best : top) && RecallAt(i, ladder[rung]) < target)
        ++rung;
      settings[place] = Interpolate(i, knob, rung, target);
      if (!may_stand_in && RecallAt(i, ladder[rung]) < target)
        settings[place].cost = Effort::kOutOfReach;
    }
    return settings;
  }

  const SearchedGraph& searched_;
  const CalibrationRequest& request_;
  ThreadTeam& team_;
  const size_t size_;
  const size_t dimension_;
  const size_t available_;
  TraceOptions options_;
  const std::unique_ptr<Tally> tally_ = std::make_unique<Tally>();
};

}  // namespace

absl::StatusOr<Calibration> MeasureCalibration(const SearchedGraph& searched,
                                               const CalibrationRequest& request,
                                               ThreadTeam& team) {
  return Calibrator(searched, request, team).Run();
}

}  // namespace creg
