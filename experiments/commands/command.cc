#include "experiments/commands/command.h"

#include <sched.h>

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

std::string Spelled(const Flag& flag) {
  return absl::StrCat("--", flag.name, flag.value.empty() ? "" : " ", flag.value);
}

absl::Status Misuse(const Command& command, const auto&... cause) {
  return absl::InvalidArgumentError(
      absl::StrCat(cause..., "\nSee `creg ", command.name, " --help`."));
}

}  // namespace

std::string Command::Help() const {
  std::string usage = "Usage: creg " + name;
  for (const std::string& operand : operands) usage += " " + operand;
  std::string list;
  for (const Flag& flag : flags) {
    if (flag.required) usage += " " + Spelled(flag);
    absl::StrAppendFormat(&list, "  %-25s %s\n", Spelled(flag), flag.help);
  }
  if (std::ranges::count(flags, false, &Flag::required) > 0) usage += " [OPTIONS]";
  return absl::StrCat(usage, "\n\n", summary, ".\n", details, details.empty() ? "" : "\n",
                      list.empty() ? "" : "\n", list);
}

absl::StatusOr<Arguments> Arguments::Parse(const Command& command,
                                           const std::vector<std::string>& words) {
  Arguments arguments;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!word.starts_with("--")) {
      arguments.operands_.push_back(word);
      continue;
    }
    const size_t equals = word.find('=');
    const std::string name = word.substr(0, equals).substr(2);
    const auto flag = std::ranges::find(command.flags, name, &Flag::name);
    if (flag == command.flags.end()) {
      std::vector<std::string> known = {"--help"};
      for (const Flag& other : command.flags) known.push_back("--" + other.name);
      return Misuse(command, "unknown option --", name, "; ", Suggest("--" + name, known));
    }
    std::string value;
    if (equals != std::string::npos) {
      value = word.substr(equals + 1);
    } else if (!flag->value.empty() && i + 1 < words.size() && !words[i + 1].starts_with("--")) {
      value = words[++i];
    }
    if (value.empty() != flag->value.empty()) return Misuse(command, "expected ", Spelled(*flag));
    if (arguments.Has(name) && !flag->repeatable) {
      return Misuse(command, "--", name, " is given twice");
    }
    arguments.flags_[name].push_back(value);
  }
  const size_t given = arguments.operands_.size();
  const size_t wanted = command.operands.size();
  if (given < wanted) return Misuse(command, command.operands[given], " is missing");
  const bool repeatable = wanted > 0 && command.operands.back().ends_with("...");
  if (given > wanted && !repeatable)
    return Misuse(command, "unexpected \"", arguments.operand(wanted), "\"");
  for (const Flag& flag : command.flags) {
    if (flag.required && !arguments.Has(flag.name))
      return Misuse(command, Spelled(flag), " is missing");
  }
  return arguments;
}

std::string Arguments::Text(const std::string& flag, const std::string& otherwise) const {
  return Has(flag) ? flags_.at(flag).front() : otherwise;
}

std::vector<std::string> Arguments::Texts(const std::string& flag) const {
  return Has(flag) ? flags_.at(flag) : std::vector<std::string>();
}

absl::StatusOr<uint64_t> Arguments::Count(const std::string& flag, Range range) const {
  if (!Has(flag)) return range.otherwise;
  uint64_t value = 0;
  if (absl::SimpleAtoi(Text(flag), &value) && value >= range.min && value <= range.max)
    return value;
  return absl::InvalidArgumentError(absl::StrCat("--", flag, " must be a whole number from ",
                                                 range.min, " to ", range.max, ", not \"",
                                                 Text(flag), "\""));
}

absl::StatusOr<float> Arguments::Real(const std::string& flag, float otherwise) const {
  if (!Has(flag)) return otherwise;
  float value = 0;
  if (absl::SimpleAtof(Text(flag), &value) && !std::isnan(value)) return value;
  return absl::InvalidArgumentError(
      absl::StrCat("--", flag, " must be a number, not \"", Text(flag), "\""));
}

absl::StatusOr<std::optional<Metric>> Arguments::GivenMetric() const {
  if (!Has("metric")) return std::nullopt;
  CREG_ASSIGN_OR_RETURN(const Metric metric, ParseMetric(Text("metric")));
  return metric;
}

// By default the last, since the first usually serves interrupts.
absl::StatusOr<int> Arguments::Core() const {
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof allowed, &allowed);
  uint64_t last = CPU_SETSIZE - 1;
  while (last > 0 && !CPU_ISSET(last, &allowed)) --last;
  CREG_ASSIGN_OR_RETURN(const uint64_t core, Count("core", {0, last, last}));
  if (!CPU_ISSET(core, &allowed)) {
    return absl::InvalidArgumentError("--core: that core is not ours");
  }
  return core;
}

}  // namespace creg::experiments
