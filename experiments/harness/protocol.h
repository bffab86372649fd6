#ifndef EXPERIMENTS_HARNESS_PROTOCOL_H_
#define EXPERIMENTS_HARNESS_PROTOCOL_H_

// The messages of docs/worker-protocol.md, as the driver sees them.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiments/config/config.h"
#include "experiments/harness/json_record.h"

namespace creg::experiments {

CREG_JSON_RECORD(UserClassOptions, positional, complete, cache, batch, metric_names)

struct InspectReply {
  std::string imports;
  std::vector<std::string> search_names;
};
CREG_JSON_RECORD(InspectReply, imports, search_names)

struct OpenReply {
  std::optional<std::string> library;
  bool quantised = false;
  bool explores = false;
  bool learns = false;
  bool filters = false;
  size_t threads = 1;
  std::string note;
  std::string filter_note;
  std::optional<uint64_t> idle_bytes;
};
CREG_JSON_RECORD(OpenReply, library, quantised, explores, learns, filters, threads, note,
                 filter_note, idle_bytes)

struct ChurnRequest {
  std::string pool;
  size_t pool_count = 0;
  std::vector<std::array<size_t, 3>> slices;
  IfPresent<std::string> start;
};
CREG_JSON_RECORD(ChurnRequest, pool, pool_count, slices, start)

struct LearnRequest {
  std::string queries;
  size_t count = 0;
  std::string neighbors;
};
CREG_JSON_RECORD(LearnRequest, queries, count, neighbors)

struct BuildRequest {
  std::optional<std::string> index;
  std::optional<std::string> graph;
  std::optional<std::string> start_from;
  IfPresent<ChurnRequest> churn;
  IfPresent<LearnRequest> learn;
};
CREG_JSON_RECORD(BuildRequest, index, graph, start_from, churn, learn)

struct BuildReply {
  double seconds = -1;
  uint64_t peak_bytes = 0;
  Json details = Json::object();
};
CREG_JSON_RECORD(BuildReply, seconds, peak_bytes, details)

struct FiltersRequest {
  std::string masks;
  std::string choices;
  std::string form;
};
CREG_JSON_RECORD(FiltersRequest, masks, choices, form)

struct LadderReply {
  std::vector<Json> settings;
  std::vector<std::vector<Json>> other_ladders;
};
CREG_JSON_RECORD(LadderReply, settings, other_ladders)

struct PassRequest {
  size_t k = 0;
  Json setting;
  std::string queries;
  size_t first = 0;
  size_t count = 0;
  size_t min_count = 0;
  double max_seconds = 0;
  bool count_work = false;
  std::string out;
  IfPresent<std::string> vertices;
};
CREG_JSON_RECORD(PassRequest, k, setting, queries, first, count, min_count, max_seconds, count_work,
                 out, vertices)

struct PassReply {
  size_t count = 0;
  double seconds = 0;
  uint64_t peak_bytes = 0;
  std::vector<double> latencies_us;
  std::optional<double> distance_computations;  // Of all the queries together.
  std::optional<double> hops;
};
CREG_JSON_RECORD(PassReply, count, seconds, peak_bytes, latencies_us, distance_computations, hops)

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_PROTOCOL_H_
