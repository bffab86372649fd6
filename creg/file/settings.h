#ifndef CREG_FILE_SETTINGS_H_
#define CREG_FILE_SETTINGS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "creg/index/index_core.h"

namespace creg {

// All that a file says of an index, apart from its tables.
struct FileSettings {
  IndexOptions options = {};
  Form form = {};
  Counters counters = {};
  uint64_t size = 0;
};

// The section "settings" has a line `name=value` for each. A name that is missing keeps its
// default, so a later release can add names and still open this one's files.
std::string FormatSettings(FileSettings settings);

// Checks each value by itself, but not whether they go together.
absl::StatusOr<FileSettings> ParseSettings(std::string_view text);

}  // namespace creg

#endif  // CREG_FILE_SETTINGS_H_
