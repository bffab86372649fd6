#ifndef EXPERIMENTS_CONFIG_PARAMETER_VALUES_H_
#define EXPERIMENTS_CONFIG_PARAMETER_VALUES_H_

#include <algorithm>
#include <string>
#include <vector>

#include "baselines/algorithm.h"
#include "experiments/config/node.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {

inline std::vector<std::string> NamesOf(const std::vector<baselines::Parameter>& parameters) {
  std::vector<std::string> names(parameters.size());
  std::ranges::transform(parameters, names.begin(), &baselines::Parameter::name);
  return names;
}

// A config's value for the parameter `key`, checked against its declaration.
inline Json ValueOf(const Node& node, const std::string& key,
                    const std::vector<baselines::Parameter>& declared) {
  const auto parameter = std::ranges::find(declared, key, &baselines::Parameter::name);
  if (parameter == declared.end()) {
    node.Fail("is not a parameter of this type; " + Suggest(key, NamesOf(declared)));
  }
  const baselines::Value& like = parameter->default_value;
  if (std::holds_alternative<bool>(like)) return node.Flag();
  if (std::holds_alternative<int64_t>(like)) return node.Int(parameter->min, parameter->max);
  if (std::holds_alternative<double>(like)) return node.Real(parameter->min, parameter->max);
  return parameter->choices.empty() ? node.Text() : node.Choice(parameter->choices);
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_PARAMETER_VALUES_H_
