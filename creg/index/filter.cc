#include "creg/filter.h"

#include <algorithm>

#include "creg/index/filter_rule.h"

namespace creg {

Filter Filter::Only(std::span<const uint64_t> ids) {
  FilterRule rule = {FilterRule::Kind::kOnly, {ids.begin(), ids.end()}};
  rule.listed.assign(rule.ids.begin(), rule.ids.end());
  std::ranges::sort(rule.listed);
  return Filter(std::make_shared<FilterRule>(std::move(rule)));
}

Filter Filter::Except(std::span<const uint64_t> ids) {
  return Filter(std::make_shared<FilterRule>(
      FilterRule{FilterRule::Kind::kExcept, {ids.begin(), ids.end()}}));
}

Filter Filter::Mask(std::span<const bool> admitted) {
  FilterRule rule = {.kind = FilterRule::Kind::kMask, .mask = {admitted.begin(), admitted.end()}};
  for (uint64_t id = 0; id < admitted.size(); ++id) {
    if (admitted[id]) rule.listed.push_back(id);
  }
  return Filter(std::make_shared<FilterRule>(std::move(rule)));
}

Filter Filter::Where(std::function<bool(uint64_t)> admits) {
  if (!admits) return Except({});
  return Filter(std::make_shared<FilterRule>(
      FilterRule{.kind = FilterRule::Kind::kWhere, .predicate = std::move(admits)}));
}

bool Filter::Admits(uint64_t id) const { return rule_->Admits(id); }

}  // namespace creg
