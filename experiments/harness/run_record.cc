#include "experiments/harness/run_record.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "experiments/harness/sweep.h"

namespace creg::experiments {
namespace {

Json OrNull(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json SpeedOf(const CurvePoint& point) {
  const Interval qps = MedianInterval(point.qps_rounds);
  return {{"qps", qps.median},
          {"qps_low", qps.low},
          {"qps_high", qps.high},
          {"qps_rounds", point.qps_rounds},
          {"distance_computations", OrNull(point.distance_computations)},
          {"hops", OrNull(point.hops)}};
}

Json PointRecord(const Point& point) {
  Json record = {{"setting", point.setting},
                 {"recall", point.curve.recall},
                 {"recall_by_distance", point.recall_by_distance},
                 {"queries", point.answers.size()},
                 {"latency_us", nullptr}};
  if (!point.latencies_us.empty()) {
    record["latency_us"] = {{"p50", Quantile(point.latencies_us, 0.5)},
                            {"p95", Quantile(point.latencies_us, 0.95)},
                            {"p99", Quantile(point.latencies_us, 0.99)}};
  }
  record.update(SpeedOf(point.curve));
  return record;
}

std::optional<CurvePoint> RunnerAt(const Runner* runner, double recall) {
  if (runner == nullptr || !runner->status.ok()) return std::nullopt;
  std::vector<CurvePoint> curve;
  curve.reserve(runner->points.size());
  for (const Point& point : runner->points) curve.push_back(point.curve);
  return AtRecall(curve, recall);
}

Json RatioRecord(double recall, const Runner& runner, const Runner* reference) {
  const std::optional<CurvePoint> ours = RunnerAt(&runner, recall);
  const std::optional<CurvePoint> theirs = RunnerAt(reference, recall);
  if (!ours || !theirs) return nullptr;
  std::vector<double> ratios = ours->qps_rounds;
  std::ranges::transform(ratios, theirs->qps_rounds, ratios.begin(), std::divides());
  const Interval ratio = MedianInterval(ratios);
  return {{"recall", recall}, {"median", ratio.median}, {"low", ratio.low}, {"high", ratio.high}};
}

Json TargetRecord(double recall, const Runner& runner, Yardsticks yardsticks) {
  const std::optional<CurvePoint> ours = RunnerAt(&runner, recall);
  if (!ours) return {{"recall", recall}, {"kind", "unreached"}};
  Json record = {{"recall", recall},
                 {"kind", ours->recall > recall ? "above" : "interpolated"},
                 {"measured_recall", ours->recall}};
  record.update(SpeedOf(*ours));
  const auto add_ratio = [&](const char* key, const Runner* other) {
    if (const std::optional<CurvePoint> theirs = RunnerAt(other, recall)) {
      // A curve that starts above the target must not lose by being read at a higher recall.
      record[key] = RatioRecord(std::max(ours->recall, theirs->recall), runner, other);
    }
  };
  add_ratio("ratio", yardsticks.reference);
  add_ratio("ratio_to_fresh", yardsticks.fresh);
  return record;
}

std::string NoteOn(const Runner& runner, Task task) {
  std::vector<std::string> notes;
  const Json own = runner.contestant->traits().value("note", Json());
  if (own.is_string() && own != "")
    notes.emplace_back(absl::StripSuffix(own.get<std::string>(), "."));
  if (task != Task::kSearch && !runner.contestant->explores()) {
    notes.emplace_back("cannot start from a given vertex");
  }
  const auto repeats = [](const Point& point) {
    return std::ranges::any_of(point.answers,
                               [](const auto& one) { return one.score.repeats > 0; });
  };
  if (std::ranges::any_of(runner.points, repeats)) {
    notes.emplace_back("fault: returned an id more than once, which counts once");
  }
  return absl::StrJoin(notes, "; ");
}

}  // namespace

Json RunRecord(const std::string& dataset_name, Variant variant, const Runner& runner,
               Yardsticks yardsticks) {
  const AlgorithmConfig& algorithm = runner.entry.algorithm;
  const baselines::AlgorithmType* compiled = algorithm.type->compiled;
  Json record = {{"dataset", dataset_name},
                 {"algorithm", algorithm.name},
                 {"type", algorithm.type->name},
                 {"k", variant.k},
                 {"task", TaskName(variant.task)},
                 {"base_count", runner.entry.dataset.base_count},
                 {"status", runner.status.ok() ? "ok" : "failed"},
                 {"reimplementation", compiled != nullptr && compiled->reimplementation},
                 {"build_parameters", algorithm.build}};
  if (!runner.entry.group.empty()) record["group"] = runner.entry.group;
  if (runner.index) record["build"] = runner.index->record;
  if (runner.entry.churn) {
    record["churn"] = {{"fresh", runner.entry.earlier_stage->name}};
    if (runner.index) {
      record["churn"].update(runner.index->record.value("churn", Json::object()));
      record["build"].erase("churn");
    }
  }
  if (!runner.status.ok()) {
    record["error"] = std::string(runner.status.message());
    return record;
  }

  const Json& traits = runner.contestant->traits();
  record["quantised"] = traits.value("quantised", Json()) == true;
  record["library"] = traits.value("library", Json());
  record["note"] = NoteOn(runner, variant.task);
  record["search_peak_bytes"] = runner.contestant->peak_bytes();
  record["search_idle_bytes"] = traits.value("idle_bytes", Json());
  for (const Point& point : runner.points) record["points"].push_back(PointRecord(point));
  for (const double recall : kTargetRecalls) {
    record["targets"].push_back(TargetRecord(recall, runner, yardsticks));
  }
  return record;
}

}  // namespace creg::experiments
