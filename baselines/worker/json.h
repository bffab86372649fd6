#ifndef BASELINES_WORKER_JSON_H_
#define BASELINES_WORKER_JSON_H_

#include <nlohmann/json.hpp>
#include <string>
#include <variant>
#include <vector>

#include "baselines/parameters.h"

namespace creg {

// Ordered: the keys of a search setting are positional arguments to a user's class.
using Json = nlohmann::ordered_json;

// Never throws: paths and libraries' messages need not be UTF-8.
inline std::string ToText(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

inline Json ToJson(const baselines::Value& value) {
  return std::visit([](const auto& held) { return Json(held); }, value);
}

// `given` has been checked against `declared`.
inline baselines::Parameters ToParameters(const Json& given,
                                          const std::vector<baselines::Parameter>& declared) {
  baselines::Parameters parameters(declared);
  for (baselines::Parameter parameter : declared) {
    std::visit([&](auto& value) { value = given.value(parameter.name, value); },
               parameter.default_value);
    parameters.Set(parameter.name, parameter.default_value);
  }
  return parameters;
}

}  // namespace creg

#endif  // BASELINES_WORKER_JSON_H_
