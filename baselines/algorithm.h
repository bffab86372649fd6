#ifndef BASELINES_ALGORITHM_H_
#define BASELINES_ALGORITHM_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "baselines/learn_set.h"
#include "baselines/parameters.h"
#include "baselines/vector_file.h"
#include "creg/metric.h"
#include "creg/options.h"

namespace creg::baselines {

// What an algorithm is made for. `base` outlives it.
struct Problem {
  const VectorFile& base;
  Metric metric;
  uint64_t seed;
  Parameters parameters;
};

struct BuildContext {
  std::function<void(double fraction)> progress = [](double) {};
  // Figures worth publishing beside the result, such as the recall of an input graph.
  std::map<std::string, double> details = {};
  // The index of AlgorithmType::predecessor to go on from, or empty to start afresh.
  std::string start_from = {};
  // The dataset's sample queries, if it has any and AlgorithmType::learns asks for them.
  std::optional<LearnSet> learn = std::nullopt;
};

// One exploration. Base rows are both the query and the seed; the query is not its own result.
struct Exploration {
  uint32_t query;
  uint32_t seed;
  size_t budget;  // Of distance computations.
};

// The range of an exploration. It widens with the budget, so that the budget usually ends the
// search; an unlimited one would make every graph queue vertices that it can never reach. Only a
// budget of the whole base has no limit.
float EpsFor(const Exploration& exploration, size_t k, size_t base_count);

struct QueryBatch {
  std::span<const float> queries;
  size_t k;
  std::span<int64_t> ids;  // It has k places for each query, and comes filled with -1.
  size_t threads;
};

// One index under test. One process calls Build() and Save(), another Load() and
// then searches. Ids are base row numbers. `ids` comes filled with -1, and its size is k.
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  virtual absl::Status Build(BuildContext& context) = 0;
  virtual absl::Status Save(const std::string& path) const = 0;
  virtual absl::Status Load(const std::string& path) = 0;

  // Applies to the searches that follow; `effort` is the value of AlgorithmType::knob.
  virtual void SetEffort(double effort) = 0;

  // Likewise for AlgorithmType::second_knob. Where a setting turns one knob alone, the other is 0.
  virtual void SetSecondEffort(double /*effort*/) {}

  // Nearest first. `stats` is null in timed passes; an algorithm that cannot count leaves it alone.
  // A search that goes wrong calls Fail() or throws, so that it is not scored as a poor answer.
  virtual void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) = 0;

  // Answers queries that lie back to back, in one call: see AlgorithmType::batches.
  virtual void SearchBatch(const QueryBatch&, SearchStats*) {}

  // The rest is for graphs: see AlgorithmType::is_graph.
  virtual absl::Status LoadForExploration(const std::string& path) { return Load(path); }
  virtual void Explore(const Exploration&, std::span<int64_t> /*ids*/, SearchStats*) {}
  // The edges that a search follows. Called after Build().
  virtual std::vector<uint32_t> Neighbors(uint32_t /*row*/) const { return {}; }

  // The first failure of a search or an exploration.
  const absl::Status& status() const { return status_; }

 protected:
  void Fail(absl::Status cause) { status_.Update(std::move(cause)); }

 private:
  absl::Status status_;
};

// The search parameter that trades speed for recall.
struct Knob {
  Parameter parameter;
  // Finely spaced values by rising effort, from which the sweep picks a few.
  std::function<std::vector<double>(size_t k, size_t base_count)> ladder;
};

// Whole numbers from `low` to `high`, both included, about 6% apart.
std::vector<double> GeometricLadder(size_t low, size_t high);

// The width of a beam search: from k up to the number of vectors.
Knob WidthKnob(const std::string& name);

// The paper's `eps`: how far beyond the k-th distance a search goes on.
Knob RangeKnob();

struct AlgorithmType {
  std::string name;
  std::string summary;
  std::string library = {};       // The name and version of what it wraps.
  bool reimplementation = false;  // Our rewrite of someone else's method.
  bool is_graph = false;          // Explore() and Neighbors() work.
  std::vector<Metric> metrics = {Metric::kL2, Metric::kCosine, Metric::kInnerProduct};
  std::vector<Parameter> build = {};
  Knob knob;
  std::function<std::unique_ptr<Algorithm>(const Problem&)> create;

  // Optional. Rules that span parameters; the message starts with the name of the one at fault.
  std::function<absl::Status(const Parameters&)> validate = nullptr;
  // Optional. Whether it searches on compressed vectors.
  std::function<bool(const Parameters&)> quantised = nullptr;
  // Optional. A cheaper build that this one can go on from. It is charged for both.
  std::function<std::optional<Parameters>(const Parameters&)> predecessor = nullptr;
  // Optional. Another rule for when a search stops. Both knobs are swept, and the better one
  // counts.
  std::optional<Knob> second_knob = std::nullopt;
  // Optional. Whether the second knob works with these parameters; without it, it always does.
  std::function<bool(const Parameters&)> has_second_knob = nullptr;
  // Optional. Whether `library` does the searching; without it, our own code does.
  std::function<bool(const Parameters&)> has_own_search = nullptr;
  // Optional. Whether a graph starts an exploration from its seed; without it, every graph does.
  // One that does not is asked to search for the item's vector.
  std::function<bool(const Parameters&)> starts_from_seed = nullptr;
  // Optional. Whether Build() can use sample queries with these parameters.
  std::function<bool(const Parameters&)> learns = nullptr;
  // Optional. Whether the algorithm is a Filterer that works with these parameters.
  std::function<bool(const Parameters&)> filters = nullptr;
  std::string filter_note = {};  // What a reader of its filtered results should know.
  bool batches = false;          // SearchBatch() works, and a throughput study times that.

  std::string source = {};  // The file that registered it.
};

// An algorithm's source file registers it:  const bool kRegistered = Register({...});
bool Register(AlgorithmType type, const char* source = __builtin_FILE());

// By name.
const std::map<std::string, AlgorithmType>& RegisteredTypes();

}  // namespace creg::baselines

#endif  // BASELINES_ALGORITHM_H_
