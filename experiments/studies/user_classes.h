#ifndef EXPERIMENTS_STUDIES_USER_CLASSES_H_
#define EXPERIMENTS_STUDIES_USER_CLASSES_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "experiments/config/config.h"
#include "experiments/harness/protocol.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {

// Finds out what a config cannot say of a user's Python class.
class UserClasses {
 public:
  // If `strict`, a chosen class that cannot be used is an error.
  explicit UserClasses(bool strict) : strict_(strict) {}

  // The same algorithms, with each config.yml turned into its builds and `imports` filled in.
  absl::StatusOr<std::vector<AlgorithmConfig>> Resolve(const std::vector<AlgorithmConfig>& given,
                                                       Metric metric, const StudyConfig& study);

 private:
  absl::Status Inspect(AlgorithmConfig& algorithm, Metric metric, const StudyConfig& study);

  bool strict_;
  std::optional<ScratchFolder> scratch_;
  std::map<std::string, absl::StatusOr<InspectReply>> inspected_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_STUDIES_USER_CLASSES_H_
