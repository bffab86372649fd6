#ifndef EXPERIMENTS_DATA_FORMATS_ERRORS_H_
#define EXPERIMENTS_DATA_FORMATS_ERRORS_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace creg::experiments {

// "PLACE: CAUSE", as the fault of the input.
template <typename... Cause>
absl::Status BadInput(const std::string& place, const Cause&... cause) {
  return absl::InvalidArgumentError(absl::StrCat(place, ": ", cause...));
}

// Text from a file, made short and harmless to a terminal.
inline std::string Quoted(std::string_view text) {
  constexpr size_t kLongest = 40;
  std::string shown(text.substr(0, kLongest));
  for (char& c : shown) {
    if (c < ' ' || c > '~') c = '?';
  }
  return absl::StrCat("\"", shown, text.size() > kLongest ? "...\"" : "\"");
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_ERRORS_H_
