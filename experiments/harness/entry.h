#ifndef EXPERIMENTS_HARNESS_ENTRY_H_
#define EXPERIMENTS_HARNESS_ENTRY_H_

#include <compare>
#include <optional>
#include <string>

#include "experiments/config/config.h"
#include "experiments/harness/churn.h"

namespace creg::experiments {

// What tells one curve of a race from the others.
struct CurveName {
  std::string algorithm;
  std::string group;
  size_t base_count;

  auto operator<=>(const CurveName&) const = default;
};

// One build that a study wants measured.
struct Entry {
  AlgorithmConfig algorithm;
  Dataset dataset;
  std::string group = {};
  // The build to go on from. Without it, the one that the algorithm's type names, if any.
  std::optional<AlgorithmConfig> earlier_stage = std::nullopt;
  std::optional<Churn> churn = std::nullopt;  // Of `earlier_stage`, whose name the fresh curve has.

  CurveName curve() const { return {algorithm.name, group, dataset.base_count}; }
  // The algorithm's name in the config. All its curves are always timed together.
  const std::string& family() const { return churn ? earlier_stage->name : algorithm.name; }
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_HARNESS_ENTRY_H_
