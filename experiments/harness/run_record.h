#ifndef EXPERIMENTS_HARNESS_RUN_RECORD_H_
#define EXPERIMENTS_HARNESS_RUN_RECORD_H_

#include <optional>
#include <string>

#include "experiments/harness/participant.h"

namespace creg::experiments {

// What all runs of a race have in common. The last two are empty if it was never run.
struct RaceFacts {
  std::string dataset_name;
  Variant variant;
  std::optional<ProvenanceRecord> provenance = std::nullopt;
  std::optional<TimingRecord> timing = std::nullopt;
};

RunRecord RecordOf(const Participant& participant, const RaceFacts& race);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_RUN_RECORD_H_
