#ifndef EXPERIMENTS_HARNESS_RECORDS_H_
#define EXPERIMENTS_HARNESS_RECORDS_H_

// The parts of results.json. docs/results-format.md says what each member means.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiments/harness/json_record.h"

namespace creg::experiments {

struct ProvenanceRecord {
  std::optional<std::string> commit;
  std::optional<bool> dirty;
  std::string compiler;
  std::string flags;
  std::string hardware_config;
  std::string instruction_set;
  std::string cpu;
  std::optional<int> cpu_family;
  std::optional<int> cpu_model;
  std::string cpu_flags;
  uint64_t cache_bytes = 0;
  int core = 0;
  double load_average = 0;
  std::string huge_pages;
  Json libraries = Json::object();
  std::string started;
};
CREG_JSON_RECORD(ProvenanceRecord, commit, dirty, compiler, flags, hardware_config, instruction_set,
                 cpu, cpu_family, cpu_model, cpu_flags, cache_bytes, core, load_average, huge_pages,
                 libraries, started)

struct DatasetRecord {
  size_t dimension = 0;
  size_t base_count = 0;
  size_t query_count = 0;
  std::string metric;
  std::string checksum;
  std::string base_checksum;
  std::optional<double> lid;
};
CREG_JSON_RECORD(DatasetRecord, dimension, base_count, query_count, metric, checksum, base_checksum,
                 lid)

// It covers the earlier stages too.
struct BuildRecord {
  double seconds = 0;
  IfPresent<double> seconds_low;
  IfPresent<double> seconds_high;
  IfPresent<std::vector<double>> seconds_repeats;
  uint64_t peak_bytes = 0;
  std::optional<uint64_t> idle_bytes;
  std::optional<uint64_t> file_bytes;
  bool cached = false;
  bool too_busy = false;
  std::string cpu;
  std::string cpu_generation;
  Json details = Json::object();
};
CREG_JSON_RECORD(BuildRecord, seconds, seconds_low, seconds_high, seconds_repeats, peak_bytes,
                 idle_bytes, file_bytes, cached, too_busy, cpu, cpu_generation, details)

struct ChurnRecord {
  std::string fresh;
  IfPresent<uint64_t> replaced;
  IfPresent<double> seconds;
  IfPresent<uint64_t> peak_bytes;
};
CREG_JSON_RECORD(ChurnRecord, fresh, replaced, seconds, peak_bytes)

struct FilterRecord {
  std::string kind;
  double share = 1;
  IfPresent<size_t> admitted;
};
CREG_JSON_RECORD(FilterRecord, kind, share, admitted)

struct GraphRecord {
  size_t min_degree = 0;
  double mean_degree = 0;
  size_t max_degree = 0;
  size_t no_incoming = 0;
  double reachability = 0;
  std::optional<double> graph_quality;
  std::optional<double> average_neighbor_distance;
};
CREG_JSON_RECORD(GraphRecord, min_degree, mean_degree, max_degree, no_incoming, reachability,
                 graph_quality, average_neighbor_distance)

struct LatencyRecord {
  double p50 = 0;
  double p95 = 0;
  double p99 = 0;
};
CREG_JSON_RECORD(LatencyRecord, p50, p95, p99)

struct PointRecord {
  Json setting = Json::object();
  IfPresent<Json> grid;
  size_t ladder = 0;
  bool retired = false;
  double recall = 0;
  double recall_by_distance = 0;
  size_t queries = 0;
  std::optional<LatencyRecord> latency_us;
  std::optional<double> qps;
  std::optional<double> qps_low;
  std::optional<double> qps_high;
  std::vector<double> qps_rounds;
  std::optional<double> distance_computations;
  std::optional<double> hops;
};
CREG_JSON_RECORD(PointRecord, setting, grid, ladder, retired, recall, recall_by_distance, queries,
                 latency_us, qps, qps_low, qps_high, qps_rounds, distance_computations, hops)

struct RatioRecord {
  double recall = 0;
  double value = 0;
  double low = 0;
  double high = 0;
  double median = 0;  // The value again, under the name that readers of schema 1 know.
};
CREG_JSON_RECORD(RatioRecord, recall, value, low, high, median)

struct TargetRecord {
  double recall = 0;
  std::string kind;
  IfPresent<double> measured_recall;
  IfPresent<double> qps;
  IfPresent<double> qps_low;
  IfPresent<double> qps_high;
  IfPresent<std::vector<double>> qps_rounds;
  std::optional<double> distance_computations;
  std::optional<double> hops;
  std::optional<RatioRecord> ratio;
  std::optional<double> distance_ratio;
  IfPresent<RatioRecord> ratio_to_fresh;
};
CREG_JSON_RECORD(TargetRecord, recall, kind, measured_recall, qps, qps_low, qps_high, qps_rounds,
                 distance_computations, hops, ratio, distance_ratio, ratio_to_fresh)

// How a race went. All its runs have the same, but for `fresh_processes`.
struct TimingRecord {
  size_t rounds = 0;
  std::string stopped_by;
  std::optional<double> precision;
  std::optional<double> half_width;
  double seconds = 0;
  double turn_seconds = 0;
  size_t turns = 0;
  size_t preempted_turns = 0;
  bool too_busy = false;
  bool fresh_processes = true;
};
CREG_JSON_RECORD(TimingRecord, rounds, stopped_by, precision, half_width, seconds, turn_seconds,
                 turns, preempted_turns, too_busy, fresh_processes)

// One build of a grid.
struct GridBuildRecord {
  Json grid = Json::object();
  bool dropped = false;
  BuildRecord build;
  uint64_t search_peak_bytes = 0;
};
CREG_JSON_RECORD(GridBuildRecord, grid, dropped, build, search_peak_bytes)

// What ties a run to the others in its folder.
struct OriginRecord {
  std::string race;
  std::string queries;
  std::string index;
  std::string key;
  std::string instruction_set;
  IfPresent<std::string> method;  // For a failed build of a grid: the algorithm's name.
};
CREG_JSON_RECORD(OriginRecord, race, queries, index, key, instruction_set, method)

struct RunRecord {
  std::string dataset;
  std::string algorithm;
  std::string type;
  size_t k = 0;
  std::string task;
  size_t base_count = 0;
  IfPresent<std::string> group;
  IfPresent<FilterRecord> filter;
  std::string status;
  IfPresent<std::string> error;
  IfPresent<std::string> cpu;
  IfPresent<std::string> cpu_generation;
  IfPresent<std::string> host;
  IfPresent<std::string> started;
  OriginRecord origin;
  bool cached = false;
  bool reimplementation = false;
  bool quantised = false;
  std::optional<std::string> library;
  IfPresent<std::string> searched_by;
  std::string note;
  Json build_parameters = Json::object();
  IfPresent<BuildRecord> build;
  IfPresent<Json> grid;
  IfPresent<std::vector<GridBuildRecord>> builds;
  IfPresent<ChurnRecord> churn;
  IfPresent<uint64_t> search_peak_bytes;
  std::optional<uint64_t> search_idle_bytes;
  std::optional<GraphRecord> graph;
  IfPresent<TimingRecord> timing;
  IfPresent<std::vector<PointRecord>> points;
  IfPresent<std::vector<PointRecord>> beaten_points;
  IfPresent<std::vector<TargetRecord>> targets;

  bool ok() const { return status == "ok"; }
};
CREG_JSON_RECORD(RunRecord, dataset, algorithm, type, k, task, base_count, group, filter, status,
                 error, cpu, cpu_generation, host, started, origin, cached, reimplementation,
                 quantised, library, searched_by, note, build_parameters, build, grid, builds,
                 churn, search_peak_bytes, search_idle_bytes, graph, timing, points, beaten_points,
                 targets)

struct StudyRecord {
  std::string name;
  std::string study;
  std::optional<std::string> title;
  uint64_t seed = 0;
  double seconds_per_point = 0;
  std::vector<double> recall_range;
  std::optional<std::string> reference;
  IfPresent<size_t> slices;
  IfPresent<size_t> turnovers;
  IfPresent<bool> drift;
  IfPresent<size_t> clusters;
  IfPresent<size_t> threads;
  std::vector<RunRecord> runs;
  std::vector<RunRecord> pacers;
};
CREG_JSON_RECORD(StudyRecord, name, study, title, seed, seconds_per_point, recall_range, reference,
                 slices, turnovers, drift, clusters, threads, runs, pacers)

// The driver writes one of these for each race, and tools/creg_tools/folder adds it to the rest.
struct ResultsRecord {
  int schema_version = 2;
  std::string title;
  std::optional<ProvenanceRecord> provenance;
  nlohmann::ordered_map<std::string, DatasetRecord> datasets;
  Json claims = Json::array();
  std::vector<StudyRecord> studies;
};
CREG_JSON_RECORD(ResultsRecord, schema_version, title, provenance, datasets, claims, studies)

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RECORDS_H_
