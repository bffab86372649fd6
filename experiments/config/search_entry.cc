#include "experiments/config/search_entry.h"

#include <algorithm>
#include <cmath>

#include "experiments/config/grid.h"
#include "experiments/config/parameter_values.h"

namespace creg::experiments {
namespace {

constexpr int kRangeSteps = 128;
constexpr size_t kMaxRangeLadders = 16;
constexpr double kLargestRangeEnd = 1e15;

bool IsRange(const Node& value) {
  return value.json().is_object() && value.json().size() == 2 && value.Find("from") &&
         value.Find("to");
}

// Steps of equal ratio where the ends allow it, since effort matters in proportion.
std::vector<Json> ValuesBetween(const Json& from, const Json& to) {
  const bool whole = from.is_number_integer() && to.is_number_integer();
  const double first = from;
  const double last = to;
  std::vector<Json> values = {from};
  for (int step = 1; step < kRangeSteps; ++step) {
    const double share = static_cast<double>(step) / kRangeSteps;
    const double value =
        first * last > 0 ? first * std::pow(last / first, share) : std::lerp(first, last, share);
    values.push_back(whole ? Json(std::llround(value)) : Json(value));
  }
  values.push_back(to);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace

void ReadSearch(const Node& search, AlgorithmConfig& algorithm) {
  const TypeInfo& type = *algorithm.type;
  if (!type.runs_user_code) search.AllowOnly(NamesOf(type.search));
  if (search.Members().empty()) return;
  for (const Combination& combination : CombinationsOf(search)) {
    Json setting = Json::object();
    std::string swept;
    std::vector<Json> values;
    for (const auto& [key, node] : combination) {
      const auto checked = [&, &name = key](const Node& value) {
        return type.runs_user_code ? value.json() : ValueOf(value, name, type.search);
      };
      setting[key] = IsRange(node) ? Json() : checked(node);
      if (!IsRange(node)) continue;
      if (!swept.empty()) node.Fail("only one key can have a range; give the others lists");
      swept = key;
      for (const auto& [end, value] : node.Members()) {
        value.Real(-kLargestRangeEnd, kLargestRangeEnd);
      }
      values = ValuesBetween(checked(*node.Find("from")), checked(*node.Find("to")));
    }
    if (swept.empty()) {
      algorithm.settings.push_back(setting);
      continue;
    }
    algorithm.ladders.emplace_back();
    for (const Json& value : values) {
      setting[swept] = value;
      algorithm.ladders.back().push_back(setting);
    }
  }
  if (algorithm.ladders.size() > kMaxRangeLadders) search.Fail("gives more than 16 ranges");
  if (!algorithm.ladders.empty() && !algorithm.settings.empty()) {
    search.Fail("a list cannot hold both ranges and single values");
  }
}

}  // namespace creg::experiments
