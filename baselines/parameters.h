#ifndef BASELINES_PARAMETERS_H_
#define BASELINES_PARAMETERS_H_

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace creg::baselines {

using Value = std::variant<bool, int64_t, double, std::string>;

// One key of a config's "build" or "search" object. Configs are checked against these before any
// work starts, so an algorithm can trust what it is given.
struct Parameter {
  std::string name;
  Value default_value;  // Also gives the type.
  std::string help;
  double min = 0;
  double max = 1e9;
  std::vector<std::string> choices = {};  // For text.
};

// A value for every parameter that an algorithm declares. Asking for any other is a bug.
class Parameters {
 public:
  explicit Parameters(const std::vector<Parameter>& declared) {
    for (const Parameter& parameter : declared) Set(parameter.name, parameter.default_value);
  }

  Parameters& Set(const std::string& name, Value value) {
    values_[name] = std::move(value);
    return *this;
  }

  bool Flag(const std::string& name) const { return std::get<bool>(values_.at(name)); }
  int64_t Int(const std::string& name) const { return std::get<int64_t>(values_.at(name)); }
  double Real(const std::string& name) const { return std::get<double>(values_.at(name)); }
  const std::string& Text(const std::string& name) const {
    return std::get<std::string>(values_.at(name));
  }

  const std::map<std::string, Value>& values() const { return values_; }

 private:
  std::map<std::string, Value> values_;
};

}  // namespace creg::baselines

#endif  // BASELINES_PARAMETERS_H_
