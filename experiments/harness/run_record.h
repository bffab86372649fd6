#ifndef EXPERIMENTS_HARNESS_RUN_RECORD_H_
#define EXPERIMENTS_HARNESS_RUN_RECORD_H_

#include <optional>
#include <string>
#include <vector>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// What all runs of a race have in common. The last two are empty if it was never run.
struct RaceFacts {
  std::string dataset_name;
  Variant variant;
  std::optional<ProvenanceRecord> provenance = std::nullopt;
  std::optional<TimingRecord> timing = std::nullopt;
};

// One run for the builds of an algorithm, and one more for each build of a grid that failed.
std::vector<RunRecord> RecordsOf(const Field& builds, const RaceFacts& race);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RUN_RECORD_H_
