#ifndef EXPERIMENTS_HARNESS_INDEX_STORE_H_
#define EXPERIMENTS_HARNESS_INDEX_STORE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "experiments/harness/build_job.h"
#include "experiments/harness/records.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {

// The built indexes in the cache: a folder for each key, which appears and goes whole. Any number
// of runs may share them.

// It holds "index" and, for a graph, "graph".
std::string IndexFolder(const std::string& key);

// How a stored index was built.
struct StoredBuild {
  BuildRecord build;
  ChurnRecord churn;
  std::string checksum = {};  // Of the index and the graph.
};
CREG_JSON_RECORD(StoredBuild, build, churn, checksum)

// By key: the builds that are to be done again.
using Superseded = std::map<std::string, StoredBuild>;

// Its build, if the index is there, whole and not superseded.
std::optional<StoredBuild> FindIndex(const std::string& key, const Superseded& superseded = {});

// Whether every byte is as it was stored. This reads them all, which FindIndex() does not.
bool IsIntact(const std::string& key, const StoredBuild& stored);

// `draft` is a folder in `scratch`, which takes the place of any that is stored.
absl::Status StoreIndex(const BuildJob& job, StoredBuild stored, const std::string& draft,
                        ScratchFolder& scratch);

// Repeated timings of one build. They are kept beside its index, and go with it.
struct BuildTimings {
  std::string machine;
  std::vector<double> seconds;
  bool too_busy = false;
};
CREG_JSON_RECORD(BuildTimings, machine, seconds, too_busy)

BuildTimings FindTimings(const std::string& key);
absl::Status StoreTimings(const std::string& key, const BuildTimings& timings);

// While the result lives, the index is not removed.
Descriptor MarkInUse(const std::string& key);

// While the result lives, no other run builds this index. Waits for one that does.
Descriptor ClaimBuild(const BuildJob& job);

struct StoredIndex {
  std::string key;
  std::string label;
  uint64_t bytes;
  double idle_days;
  bool outdated;  // Its algorithm's code has changed since.
};

// The least recently used first.
std::vector<StoredIndex> ListIndexes();

// False if a run is using it.
absl::StatusOr<bool> RemoveIndex(const std::string& key, ScratchFolder& scratch);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_INDEX_STORE_H_
