// threads DATASET.hdf5 default|fast ROUNDS: how much faster two threads build, refine, search and
// explore than one, and what the graph is then worth. One and two threads take turns, in
// alternating order. The fast settings are codes and an extend_eps of 0.

#include <array>
#include <cstdio>
#include <ctime>
#include <functional>
#include <map>
#include <thread>

#include "absl/strings/numbers.h"
#include "creg/base/stopwatch.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr size_t kQueries = 3000;

struct Timing {
  double wall = 0;
  double cpu = 0;
};

Timing Time(const std::function<void()>& work) {
  const std::clock_t before = std::clock();
  const Stopwatch watch;
  work();
  return {watch.seconds(), 1.0 * (std::clock() - before) / CLOCKS_PER_SEC};
}

class Task {
 public:
  void Add(size_t threads, const std::function<void()>& work) {
    (threads == 1 ? one_ : two_).push_back(Time(work));
  }

  // The serial share is the time in which one of the two threads was idle, as a share of all work.
  // It includes the wait at the end of each round.
  void Print(const char* name) const {
    std::vector<double> seconds;
    std::vector<double> speedups;
    std::vector<double> serial;
    for (size_t i = 0; i < one_.size(); ++i) {
      seconds.push_back(one_[i].wall);
      speedups.push_back(one_[i].wall / two_[i].wall);
      serial.push_back((2 * two_[i].wall - two_[i].cpu) / two_[i].cpu);
    }
    std::printf(R"({"task": "%s", "seconds_on_one": %.2f, "speedup": %.2f, "least": %.2f, )"
                R"("most": %.2f, "serial_share": %.3f})"
                "\n",
                name, Median(seconds), Median(speedups), std::ranges::min(speedups),
                std::ranges::max(speedups), Median(serial));
  }

  double last_on_one_thread() const { return one_.back().wall; }

 private:
  std::vector<Timing> one_;
  std::vector<Timing> two_;
};

absl::Status Run(const std::string& dataset, bool fast, size_t rounds) {
  CREG_ASSIGN_OR_RETURN(const Inputs inputs, Inputs::Read(dataset, kQueries));
  const Vectors base(inputs.base.values);
  const Vectors queries(inputs.queries.values);
  std::vector<uint64_t> origins = inputs.base.RowNumbers();
  Random(0).Shuffle(origins);
  origins.resize(std::min(origins.size(), kQueries));

  std::map<std::string, Task> tasks;
  std::map<size_t, std::vector<double>> distances;
  std::vector<double> ceilings;
  Answers truth;
  for (size_t round = 0; round < rounds; ++round) {
    const IndexOptions options = {.dimension = inputs.base.dimension,
                                  .metric = inputs.metric,
                                  .extend_eps = fast ? 0 : IndexOptions().extend_eps,
                                  .seed = round,
                                  .codes = fast ? Codes::kAuto : Codes::kNone};
    const std::array<size_t, 2> order = {1 + round % 2, 2 - round % 2};
    std::map<size_t, Index> indexes;
    for (const size_t threads : order) {
      Index& index = indexes.emplace(threads, Index::Create(options).value()).first->second;
      tasks["build"].Add(threads, [&] { index.AddBlock({base}, {threads}).value(); });
    }
    // Two builds that share nothing show the most that this machine gives two threads.
    const auto build = [&] { Index::Create(options)->AddBlock({base}).value(); };
    const Timing both = Time([&] {
      const std::jthread other(build);
      build();
    });
    ceilings.push_back(2 * tasks["build"].last_on_one_thread() / both.wall);
    for (const size_t threads : order) {
      Index& index = indexes.at(threads);
      tasks["refine"].Add(threads, [&] { index.RefineWith({index.size(), threads}).value(); });
    }
    const Index& index = indexes.at(1);
    if (truth.empty()) truth = index.SearchBatch(queries, {.exact = true}, {2}).value();
    for (const size_t threads : order) {
      tasks["search"].Add(threads,
                          [&] { index.SearchBatch(queries, {.k = 100}, {threads}).value(); });
    }
    for (const size_t threads : order) {
      tasks["explore"].Add(threads,
                           [&] { index.ExploreBatch(origins, {.k = 100}, {threads}).value(); });
    }
    for (const size_t threads : order) {
      const ReadOnlyIndex& built = indexes.at(threads).AsReadOnly();
      SearchStats stats;
      const float eps = EpsForRecall99(built, inputs.queries, truth);
      CREG_RETURN_IF_ERROR(built.SearchBatch(queries, {.eps = eps, .stats = &stats}, {2}).status());
      distances[threads].push_back(1.0 * stats.distance_computations / inputs.queries.size());
    }
  }
  for (const auto& [name, task] : tasks) task.Print(name.c_str());
  std::printf(R"({"task": "separate builds", "speedup": %.2f, "least": %.2f, "most": %.2f})"
              "\n",
              Median(ceilings), std::ranges::min(ceilings), std::ranges::max(ceilings));
  std::printf(R"({"task": "quality", "distances_after_one": %.0f, "distances_after_two": %.0f})"
              "\n",
              Median(distances[1]), Median(distances[2]));
  return absl::OkStatus();
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  size_t rounds = 0;
  const std::string settings = count == 4 ? words[2] : "";
  return creg::experiments::ExitCodeOf(
      (settings == "default" || settings == "fast") && absl::SimpleAtoi(words[3], &rounds) &&
              rounds > 0
          ? creg::experiments::Run(words[1], settings == "fast", rounds)
          : absl::InvalidArgumentError("usage: threads DATASET.hdf5 default|fast ROUNDS"));
}
