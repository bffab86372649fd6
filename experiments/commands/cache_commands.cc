// creg cache list and prune.

#include <algorithm>
#include <limits>

#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/harness/index_store.h"
#include "experiments/system/locations.h"

namespace creg::experiments {
namespace {

constexpr double kMegabyte = 1e6;

void PrintIndex(const StoredIndex& index, const char* state) {
  absl::PrintF("%-28s %9.1f MB %6.1f days idle  %-9s %s\n", index.key, index.bytes / kMegabyte,
               std::max(index.idle_days, 0.0), state, index.label);
}

absl::StatusOr<int> ListCache(const Arguments&) {
  for (const StoredIndex& index : ListIndexes()) {
    PrintIndex(index, index.outdated ? "outdated" : "");
  }
  absl::PrintF("In %s:\n", CacheFolder());
  for (const char* part : {"indexes", "datasets", "vectors", "truth", "workers", "scratch"}) {
    absl::PrintF("  %-9s %9.1f MB\n", part, BytesAt(CacheFolder() + "/" + part) / kMegabyte);
  }
  return 0;
}

absl::StatusOr<int> PruneCache(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const float days,
                        arguments.Real("older-than", std::numeric_limits<float>::infinity()));
  if (days < 0) return absl::InvalidArgumentError("--older-than must be 0 days or more");
  const bool dry = arguments.Has("dry-run");
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  size_t count = 0;
  uint64_t bytes = 0;
  for (const StoredIndex& index : ListIndexes()) {
    if (!index.outdated && !arguments.Has("all") && index.idle_days < days) continue;
    CREG_ASSIGN_OR_RETURN(const bool gone, dry ? true : RemoveIndex(index.key, scratch));
    PrintIndex(index, dry ? "would go" : gone ? "removed" : "in use");
    count += gone;
    bytes += gone ? index.bytes : 0;
  }
  absl::PrintF("%s %d indexes, %.1f MB.\n", dry ? "Would remove" : "Removed", count,
               bytes / kMegabyte);
  return 0;
}

}  // namespace

std::vector<Command> CacheCommands() {
  return {
      {.name = "cache list",
       .operands = {},
       .summary = "List the cached indexes, and the cache's size",
       .details = "`creg cache` does the same.",
       .flags = {},
       .run = ListCache},
      {.name = "cache prune",
       .operands = {},
       .summary = "Remove the indexes of code that has changed",
       .details = "Datasets stay, and so does an index that a run is using.",
       .flags = {{"older-than", "DAYS", "also those that no run has used for so long"},
                 {"all", "", "every index"},
                 {"dry-run", "", "only show what would go"}},
       .run = PruneCache},
  };
}

}  // namespace creg::experiments
