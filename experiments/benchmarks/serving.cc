// serving DATASET.hdf5 SCRATCH.creg: what each way of serving costs a search at k = 10, with codes
// and without. Every way takes turns with the plain search, on the same queries.

#include <algorithm>
#include <cstdio>
#include <functional>
#include <thread>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"
#include "creg/index.h"
#include "creg/simd.h"
#include "experiments/benchmarks/inputs.h"

namespace creg::experiments {
namespace {

constexpr size_t kQueries = 300;
constexpr size_t kRounds = 15;
constexpr size_t kResults = 10;

using Search = std::function<absl::StatusOr<std::vector<Neighbor>>(std::span<const float>)>;

struct Way {
  std::string name;
  Search search;
  uint64_t one_in = 1;                                // Of the ids, so many are admitted.
  std::function<void(bool on)> toggle = [](bool) {};  // Around each of its turns.
};

class Trial {
 public:
  Trial(const TestData& base, const TestData& queries, Metric metric) : queries_(queries) {
    for (size_t row = 0; row < queries.size(); ++row) {
      ranking_.push_back(base.Nearest(metric, queries[row], base.size()));
    }
  }

  void Compare(const Way& plain, const Way& way) const {
    std::vector<double> ratios;
    double plain_recall = 0;
    double recall = 0;
    for (size_t round = 0; round < kRounds; ++round) {
      const double plain_seconds = Time(plain, plain_recall);
      ratios.push_back(plain_seconds / Time(way, recall));
    }
    std::ranges::sort(ratios);
    // The fourth of 15 from each end hold the true median 96 times in 100.
    std::printf(R"({"way": "%s", "vectors": "%s", "speed": %.3f, "low": %.3f, "high": %.3f, )"
                R"("recall": %.4f, "plain_recall": %.4f})"
                "\n",
                way.name.c_str(), plain.name.c_str(), ratios[kRounds / 2], ratios[3],
                ratios[kRounds - 4], recall, plain_recall);
  }

 private:
  // Adds this round's part of the mean recall.
  double Time(const Way& way, double& recall) const {
    std::vector<std::vector<Neighbor>> found(queries_.size());
    way.toggle(true);
    const Stopwatch watch;
    for (size_t row = 0; row < found.size(); ++row) found[row] = way.search(queries_[row]).value();
    const double seconds = watch.seconds();
    way.toggle(false);
    for (size_t row = 0; row < found.size(); ++row) {
      size_t wanted = 0;
      for (const uint64_t id : ranking_[row]) {
        if (id % way.one_in != 0) continue;
        recall += 1.0 * std::ranges::count(found[row], id, &Neighbor::id) /
                  (kResults * found.size() * kRounds);
        if (++wanted == kResults) break;
      }
    }
    return seconds;
  }

  const TestData& queries_;
  std::vector<std::vector<uint64_t>> ranking_;
};

absl::Status CompareWays(const Trial& trial, Index& index, const std::string& scratch) {
  const auto search_of = [](const auto& any, const Filter* filter = nullptr) -> Search {
    return [&any, filter](std::span<const float> query) {
      return any.Search(query, {.k = kResults, .eps = 0.1f, .filter = filter});
    };
  };
  CREG_RETURN_IF_ERROR(index.Save(scratch));
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex frozen, ReadOnlyIndex::Load(scratch));
  CREG_ASSIGN_OR_RETURN(const ReadOnlyIndex mapped, ReadOnlyIndex::Load(scratch, {.mmap = true}));
  const Way plain = {index.options().codes == Codes::kNone ? "float32" : "codes",
                     search_of(frozen)};
  trial.Compare(plain, {"changeable index", search_of(index)});
  trial.Compare(plain, {"mapped", search_of(mapped)});
  if (const SimdLevel best = ActiveSimdLevel(); best == SimdLevel::kAvx512) {
    trial.Compare(plain, {"AVX2 kernels", plain.search, 1, [=](bool on) {
                            ForceSimdLevel(on ? SimdLevel::kAvx2 : best).IgnoreError();
                          }});
  }
  for (const uint64_t one_in : {2, 10, 100, 1000}) {
    std::vector<uint64_t> ids;
    for (uint64_t id = 0; id < index.size(); id += one_in) ids.push_back(id);
    const Filter only = Filter::Only(ids);
    const Filter where = Filter::Where([=](uint64_t id) { return id % one_in == 0; });
    trial.Compare(plain,
                  {absl::StrCat("1 in ", one_in, " by id"), search_of(frozen, &only), one_in});
    trial.Compare(
        plain, {absl::StrCat("1 in ", one_in, " by predicate"), search_of(frozen, &where), one_in});
  }

  std::jthread refiner;
  const auto toggle_refining = [&](bool on) {
    refiner = !on ? std::jthread() : std::jthread([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) index.Refine(1);
    });
  };
  trial.Compare(plain, {"while another thread refines", search_of(index), 1, toggle_refining});
  return absl::OkStatus();
}

absl::Status Run(const std::string& dataset, const std::string& scratch) {
  CREG_ASSIGN_OR_RETURN(const Inputs inputs, Inputs::Read(dataset, kQueries));
  const auto& [base, queries, metric] = inputs;
  const Trial trial(base, queries, metric);
  for (const Codes codes : {Codes::kNone, Codes::kAuto}) {
    CREG_ASSIGN_OR_RETURN(
        Index index,
        Index::Create({.dimension = base.dimension, .metric = metric, .codes = codes}));
    CREG_RETURN_IF_ERROR(index.AddBatch(base.RowNumbers(), base.values));
    CREG_RETURN_IF_ERROR(CompareWays(trial, index, scratch));
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace creg::experiments

int main(int count, char** words) {
  return creg::experiments::ExitCodeOf(
      count == 3 ? creg::experiments::Run(words[1], words[2])
                 : absl::InvalidArgumentError("usage: serving DATASET.hdf5 SCRATCH.creg"));
}
