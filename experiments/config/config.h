#ifndef EXPERIMENTS_CONFIG_CONFIG_H_
#define EXPERIMENTS_CONFIG_CONFIG_H_

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/worker/json.h"
#include "experiments/config/catalog.h"
#include "experiments/data/dataset.h"

namespace creg::experiments {

// A checked config with every default filled in. docs/configs.md describes the keys.

// How the type "python" calls a user's class.
struct UserClassOptions {
  // With a list for "build", its "arguments" holds that list. Only a list from a config.yml is
  // `complete`: the metric is put before any other that does not name it.
  bool positional = false;
  bool complete = false;
  bool cache = false;
  bool batch = false;
  std::string metric_names =
      {};  // "ann-benchmarks" or "vibe". Empty: told from the class's source.
};

// What the config expects an algorithm to take on a dataset. Only --dry-run reads it.
struct CostEstimate {
  double build_minutes = 0;
  double build_mb = 0;
  double search_mb = 0;
};

// One build of an algorithm. Those of a grid share the name, and are one curve in the results.
struct AlgorithmConfig {
  std::string name;
  const TypeInfo* type = nullptr;
  Json build = Json::object();
  Json grid = Json::object();  // The part of `build` that the grid gave.
  // Either every setting to measure, or ladders for the sweep to pick from. Without both, the
  // worker gives the ladders.
  std::vector<Json> settings = {};
  std::vector<std::vector<Json>> ladders = {};
  // False where --only left it out. It may still serve a chosen one as a pacer.
  bool chosen = true;
  // For the type "python".
  std::string module = {};
  std::string class_name = {};
  std::string interpreter = {};
  UserClassOptions user_class = {};
  // A config.yml, and a name in it. Planning turns it into builds, once the metric is known.
  std::string definitions_file = {};
  std::string definition = {};
  std::string imports = {};  // A digest of what the module imports; also found by planning.
  // For the type "command": the program with its arguments, and the folder that it starts in.
  std::vector<std::string> command = {};
  std::string command_folder = {};
  // For both: the user's files. A change to one outdates the index.
  std::vector<std::string> sources = {};
  // For a compiled type: another build of the worker, which applies its own defaults in place of
  // the parameters that the config left out.
  std::string other_worker = {};
  std::vector<std::string> left_out = {};
  // An algorithm that it is compared with, beside the reference: the other side of a gate.
  std::string baseline = {};
  std::string filter_as = "mask";  // Or "ids": the form in which it is given a filter.
  std::optional<CostEstimate> estimate = std::nullopt;

  // Whether it can save an index, and load it in another process.
  bool persistent() const { return type->persistent || user_class.cache; }
  // The name, with the grid's values if there are any.
  std::string Label() const;
};

struct DatasetConfig {
  std::string name;
  std::string place;         // The file and key that describe it.
  std::string catalog_name;  // If set, `creg data get` supplies source.path.
  DatasetSource source;
  // All with this dataset's parameters. The last two belong to an ablation.
  std::vector<AlgorithmConfig> algorithms;
  std::optional<AlgorithmConfig> schemes;
  std::optional<AlgorithmConfig> edge_quality;
};

enum class Task { kSearch, kExplore, kExploreRandomSeed };
const char* TaskName(Task task);

inline constexpr char kRandomFilter[] = "random";
inline constexpr char kOtherClustersFilter[] = "other-clusters";

// One case of a filtered study.
struct FilterCase {
  std::string kind = {};  // Empty where nothing is filtered.
  double share = 1;       // Of the base, which each query may be answered with.

  auto operator<=>(const FilterCase&) const = default;
};

struct Variant {
  size_t k;
  Task task;
  FilterCase filter = {};

  bool operator==(const Variant&) const = default;
};

struct WorkerLimits {
  std::optional<double> timeout_seconds;  // For one request.
  std::optional<double> job_seconds;      // For a build, or an algorithm's turns in a race.
  std::optional<uint64_t> memory_bytes;
};

inline constexpr size_t kDefaultSizes = 6;  // Of a scalability study.
inline constexpr size_t kMaxRounds = 1000;
inline constexpr double kDefaultPrecision = 0.02;
inline constexpr double kLongestDefaultTimeLimit = 300;  // In seconds.

// When a race ends, and how it is cut into turns. Empty times are chosen for the race.
struct TimingConfig {
  // With a precision, the least number of rounds. Without one, their exact number.
  size_t rounds = 0;
  std::optional<double> precision = kDefaultPrecision;
  std::optional<double> time_limit_seconds;
  std::optional<double> turn_seconds;
  double warm_up_seconds = 0.04;
  // In a gate: the ratio to its baseline that a candidate must not fall below.
  std::optional<double> gate_threshold;
};

struct StudyConfig {
  std::string name;
  std::string kind;
  std::string title;
  std::vector<DatasetConfig> datasets;
  std::vector<Variant> variants;
  uint64_t seed = 0;
  TimingConfig timing;
  // How often each build is timed. 0: once, or three times if a claim uses its time.
  size_t build_repeats = 0;
  double lowest_recall = 0.9;
  double highest_recall = 1;
  double seconds_per_point = 15;
  std::string reference;
  WorkerLimits limits;

  size_t explorations = 10000;
  std::vector<size_t> budgets;            // Exploration, rising. Empty: found by the sweep.
  std::vector<size_t> sizes;              // Scalability, rising. Empty: halvings of the dataset.
  std::vector<double> stages_per_vertex;  // Ablation: refinement iterations over size, rising.
  size_t slices = 10;                     // Streaming: see Churn.
  size_t turnovers = 2;
  bool drift = false;
  size_t clusters = 16;      // For drift, and for filters that shut out a query's own cluster.
  size_t batch_threads = 0;  // Throughput: the threads that share a batch. 0 in other studies.
};

// A streaming study runs each algorithm a second time, with this after its name.
inline constexpr char kChurnedSuffix[] = ", churned";

struct SlurmConfig {
  std::string partition;
  std::string constraint;
  uint64_t memory_mb = 0;     // 0: the cluster's default.
  uint64_t time_minutes = 0;  // Likewise.
  size_t retries = 1;
  std::vector<std::string> options;  // For sbatch.
};

struct Config {
  std::string title;
  std::string claims_path;  // May be empty.
  Json claims = Json::array();
  SlurmConfig slurm;
  std::vector<StudyConfig> studies;
};

absl::StatusOr<Config> ReadConfig(const std::string& path);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_CONFIG_H_
