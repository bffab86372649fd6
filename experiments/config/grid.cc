#include "experiments/config/grid.h"

#include <algorithm>

namespace creg::experiments {
namespace {

constexpr size_t kMaxCombinations = 1000;
constexpr char kTooManyCombinations[] = "gives more than 1000 combinations";

}  // namespace

std::vector<Combination> CombinationsOf(const Node& object) {
  size_t count = 1;
  for (const auto& [key, list] : object.Members()) {
    count *= list.OneOrMore().size();
    if (count > kMaxCombinations) object.Fail(kTooManyCombinations);
  }
  std::vector<Combination> all = {{}};
  for (const auto& [key, list] : object.Members()) {
    std::vector<Combination> longer;
    for (const Combination& shorter : all) {
      for (const Node& value : list.OneOrMore()) {
        longer.push_back(shorter);
        longer.back().emplace_back(key, value);
      }
    }
    all = std::move(longer);
  }
  return all;
}

std::vector<Combination> ReadGrid(const Layers& algorithm) {
  Layers stronger;
  for (const Node& layer : algorithm.nodes) {
    const std::optional<Node> grid = layer.Find("grid");
    if (!grid) {
      stronger.Append({{layer}});
      continue;
    }
    std::vector<Combination> all;
    for (const Node& object : grid->OneOrMore()) {
      for (Combination& combination : CombinationsOf(object)) all.push_back(std::move(combination));
      if (all.size() > kMaxCombinations) grid->Fail(kTooManyCombinations);
    }
    const std::optional<Node> build = stronger.Find("build");
    if (!build || !build->json().is_object()) return all;
    const Layers pinned = stronger.Below("build");
    for (Combination& combination : all) {
      std::erase_if(combination, [&](const auto& one) { return pinned.Find(one.first); });
    }
    return all;
  }
  return {{}};
}

Json WithValue(const Json& json, const std::string& placeholder, const Json& value) {
  if (!json.is_structured()) return json == placeholder ? value : json;
  Json copy = json;
  for (Json& member : copy) member = WithValue(member, placeholder, value);
  return copy;
}

}  // namespace creg::experiments
