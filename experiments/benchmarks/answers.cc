// answers DATASET.hdf5 QUERIES [OPTION=VALUE ...]: whether an index gives the recall that is asked
// of it, and at what cost in distances beside the best eps or beam for these very queries. It
// prints a line of JSON for each measurement. It goes on to calibrate on the dataset's `learn` set,
// or else on the queries that it did not use. To a `learn` set it then fits the graph.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "creg/option_table.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr std::array kTargets = {0.8, 0.9, 0.95, 0.99, 0.999};
constexpr size_t kLargestK = 100;
constexpr std::array<size_t, 3> kKs = {1, 10, kLargestK};

double CpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

struct Point {
  double recall;
  double distances;
};

// Queries with their true neighbours.
class Trial {
 public:
  Trial(const Index& index, TestData queries)
      : index_(index),
        queries_(std::move(queries)),
        truth_(
            index.SearchBatch(Vectors(queries_.values), {.k = kLargestK, .exact = true}).value()) {}

  // A larger k is as sharp with fewer queries. A result as near as the k-th true one is a hit.
  Point Measure(size_t k, SearchOptions options) const {
    const size_t count = queries_.size() / (k == 1 ? 1 : k <= 10 ? 2 : 6);
    SearchStats work;
    options.stats = &work;
    options.k = std::max(options.k, k);
    const auto values = std::span(queries_.values).first(count * queries_.dimension);
    const Answers found = index_.SearchBatch(Vectors(values), options).value();
    size_t hits = 0;
    for (size_t row = 0; row < count; ++row) {
      for (size_t i = 0; i < k; ++i) hits += found[row][i].distance <= truth_[row][k - 1].distance;
    }
    return {1.0 * hits / (count * k), 1.0 * work.distance_computations / count};
  }

  // The fewest distances at which an eps or a beam reaches each target, up to `highest`.
  std::array<double, kTargets.size()> HandTuned(size_t k, double highest = kTargets.back()) const {
    std::array<double, kTargets.size()> best;
    best.fill(static_cast<double>(index_.size()));
    const auto climb = [&](const auto& options_at) {
      Point last = Measure(k, options_at(0));
      for (size_t step = 1;; ++step) {
        const Point next = last.recall >= highest ? last : Measure(k, options_at(step));
        for (size_t i = 0; i < kTargets.size(); ++i) {
          if (next.recall >= kTargets[i])
            best[i] = std::min(best[i], Between(last, next, kTargets[i]));
        }
        const size_t top = std::ranges::find(kTargets, highest) - kTargets.begin();
        if (next.recall >= highest || next.distances >= best[top]) return;
        last = next;
      }
    };
    climb([&](size_t step) {
      return SearchOptions{.k = k,
                           .eps = 0.02f * std::sinh(0.22f * (static_cast<float>(step) - 16))};
    });
    climb([&](size_t step) {
      return SearchOptions{.k = static_cast<size_t>(std::ceil(k * std::pow(1.4, step))), .eps = 0};
    });
    return best;
  }

 private:
  // The logarithm of the misses is about linear in that of the distances.
  static double Between(const Point& low, const Point& high, double target) {
    if (low.recall >= target) return low.distances;
    const auto misses = [](double recall) { return std::log(std::max(1 - recall, 1e-4)); };
    const double share =
        (misses(target) - misses(low.recall)) / (misses(high.recall) - misses(low.recall));
    return low.distances * std::pow(high.distances / low.distances, share);
  }

  const Index& index_;
  TestData queries_;
  Answers truth_;
};

using HandTunedCosts = std::map<size_t, std::array<double, kTargets.size()>>;  // By k.

HandTunedCosts HandTunedCostsOf(const Trial& trial) {
  HandTunedCosts costs;
  for (const size_t k : kKs) costs[k] = trial.HandTuned(k);
  return costs;
}

// Without `costs`, it reports only the default effort.
void ReportRecalls(const char* stage, const Trial& trial, const HandTunedCosts& costs) {
  for (const size_t k : kKs) {
    const Point unnamed = trial.Measure(k, {.k = k});
    std::printf(R"({"stage": "%s", "k": %zu, "target": null, "recall": %.4f, "distances": %.0f})"
                "\n",
                stage, k, unnamed.recall, unnamed.distances);
    if (costs.empty()) continue;
    const auto& tuned = costs.at(k);
    for (size_t i = 0; i < kTargets.size(); ++i) {
      const Point point = trial.Measure(k, {.k = k, .recall = kTargets[i]});
      std::printf(R"({"stage": "%s", "k": %zu, "target": %g, "recall": %.4f, "distances": %.0f, )"
                  R"("hand_tuned": %.0f})"
                  "\n",
                  stage, k, kTargets[i], point.recall, point.distances, tuned[i]);
    }
    std::fflush(stdout);
  }
}

TestData EvenSample(const TestData& data, size_t count) {
  TestData sample = {data.dimension, {}};
  for (size_t i = 0; i < count; ++i) {
    const std::span<const float> row = data[i * data.size() / count];
    sample.values.insert(sample.values.end(), row.begin(), row.end());
  }
  return sample;
}

// Tuning is all that follows the last insertion of a first batch.
absl::Status BuildAndReport(const TestData& base, Index& index) {
  const double start = CpuSeconds();
  double linked = 0;
  const auto watch = [&](size_t done) {
    if (done + 1 == base.size()) linked = CpuSeconds();
    return true;
  };
  CREG_RETURN_IF_ERROR(index.AddBatch(base.RowNumbers(), base.values, {.progress = watch}));
  const double end = CpuSeconds();
  std::printf(R"({"stage": "build", "seconds": %.1f, "tuning_share": %.3f, "learnt_entries": %zu)",
              end - start, (end - linked) / (end - start), index.Storage().learnt_entries);
  // Under the inner product, a vector need not be its own best answer.
  if (index.options().metric != Metric::kInnerProduct) {
    const TestData stored = EvenSample(base, std::min<size_t>(base.size(), 10000));
    CREG_ASSIGN_OR_RETURN(const Answers found, index.SearchBatch(Vectors(stored.values), {.k = 1}));
    const auto is_itself = [](const std::vector<Neighbor>& one) { return one[0].distance == 0; };
    std::printf(R"(, "find_themselves": %.4f)",
                1.0 * std::ranges::count_if(found, is_itself) / found.size());
  }
  std::puts("}");
  return absl::OkStatus();
}

absl::Status FitAndReport(const TestData& learn, const Trial& real, const Trial& ordinary,
                          Index& index) {
  const auto report = [&](const char* stage) {
    constexpr size_t kPlace = 3;
    std::printf(R"({"stage": "%s", "target": %g, "hand_tuned_k10": %.0f, "hand_tuned_k100": %.0f, )"
                R"("ordinary_k10": %.0f})"
                "\n",
                stage, kTargets[kPlace], real.HandTuned(10, kTargets[kPlace])[kPlace],
                real.HandTuned(kLargestK, kTargets[kPlace])[kPlace],
                ordinary.HandTuned(10, kTargets[kPlace])[kPlace]);
  };
  index.Refine(index.size());
  report("unfitted");
  CREG_RETURN_IF_ERROR(
      index.RefineWith({.iterations = 2 * learn.size(), .queries = Vectors(learn.values)})
          .status());
  report("fitted");
  index.Refine(index.size());
  report("fitted, then refined");
  return absl::OkStatus();
}

absl::Status Run(const std::string& dataset, size_t queries, std::span<char*> settings) {
  CREG_ASSIGN_OR_RETURN(const Inputs inputs, Inputs::Read(dataset, queries));
  IndexOptions options = {.dimension = inputs.base.dimension, .metric = inputs.metric};
  for (const char* const setting : settings) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(setting, '=');
    const OptionField* const field = FindOption(parts.first);
    if (field == nullptr) return absl::InvalidArgumentError("there is no option " + parts.first);
    CREG_RETURN_IF_ERROR(field->SetText(parts.second, options));
  }
  CREG_ASSIGN_OR_RETURN(Index index, Index::Create(options));
  CREG_RETURN_IF_ERROR(BuildAndReport(inputs.base, index));
  const Trial real(index, inputs.queries);
  Metric metric = inputs.metric;
  const absl::StatusOr<TestData> learn = ReadMatrix(dataset, "learn", kMaxSize, metric);
  const HandTunedCosts costs = learn.ok() ? HandTunedCosts() : HandTunedCostsOf(real);
  ReportRecalls("built", real, costs);
  if (!learn.ok()) {
    CREG_ASSIGN_OR_RETURN(const TestData all, ReadMatrix(dataset, "test", kMaxSize, metric));
    const Vectors unused(std::span(all.values).subspan(inputs.queries.values.size()));
    if (unused.size() == 0) return absl::OkStatus();
    CREG_RETURN_IF_ERROR(index.Calibrate({unused}));
    ReportRecalls("calibrated", real, costs);
    return absl::OkStatus();
  }

  // The calibration teaches an index entries too, so it is made on a copy.
  {
    const std::string path =
        std::filesystem::temp_directory_path() / ("answers-" + std::to_string(getpid()));
    CREG_RETURN_IF_ERROR(index.Save(path));
    absl::StatusOr<Index> copy = Index::Load(path);
    std::filesystem::remove(path);
    CREG_RETURN_IF_ERROR(copy.status());
    std::swap(index, *copy);
    CREG_RETURN_IF_ERROR(index.Calibrate({Vectors(learn->values)}));
    ReportRecalls("calibrated", real, HandTunedCostsOf(real));
    std::swap(index, *copy);
  }
  return FitAndReport(*learn, real, Trial(index, EvenSample(inputs.base, queries)), index);
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  size_t queries = 0;
  const bool usable = count >= 3 && absl::SimpleAtoi(words[2], &queries) && queries >= 6;
  return creg::experiments::ExitCodeOf(
      usable
          ? creg::experiments::Run(words[1], queries, std::span(words, count).subspan(3))
          : absl::InvalidArgumentError("usage: answers DATASET.hdf5 QUERIES [OPTION=VALUE ...]"));
}
