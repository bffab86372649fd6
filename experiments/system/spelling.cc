#include "experiments/system/spelling.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace creg::experiments {
namespace {

size_t EditDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const bool differ = absl::ascii_tolower(letter) != absl::ascii_tolower(b[j - 1]);
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + differ}));
    }
  }
  return row.back();
}

}  // namespace

std::string Suggest(const std::string& given, const std::vector<std::string>& known) {
  if (known.empty()) return "there are none";
  const std::string start = given.substr(0, 100);
  const std::string& nearest = *std::ranges::min_element(
      known, {}, [&](const std::string& name) { return EditDistance(start, name); });
  return absl::StrCat("did you mean \"", nearest, "\"? (known: ", absl::StrJoin(known, ", "), ")");
}

}  // namespace creg::experiments
