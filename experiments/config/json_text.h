#ifndef EXPERIMENTS_CONFIG_JSON_TEXT_H_
#define EXPERIMENTS_CONFIG_JSON_TEXT_H_

#include <string>

#include "absl/status/statusor.h"
#include "baselines/worker/json.h"

namespace creg::experiments {

// Reads JSON as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, with comments.
// Refuses a repeated key, more than 1 MiB, 32 levels, or 1,000 entries in a list or object.
absl::StatusOr<Json> ReadJsonFile(const std::string& path);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_JSON_TEXT_H_
