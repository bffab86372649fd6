#ifndef EXPERIMENTS_COMMANDS_COMMAND_H_
#define EXPERIMENTS_COMMANDS_COMMAND_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/metric.h"

namespace creg::experiments {

struct Flag {
  std::string name;   // Without its dashes.
  std::string value;  // Its placeholder in the help; empty for a switch.
  std::string help;
  bool required = false;
  bool repeatable = false;
};

class Arguments;

// A subcommand. One table gives its parser and its --help.
struct Command {
  std::string name;                   // One word, or two.
  std::vector<std::string> operands;  // A last one that ends in "..." may be repeated.
  std::string summary;
  std::string details;
  std::vector<Flag> flags;
  std::function<absl::StatusOr<int>(const Arguments&)> run;  // Gives the exit status.

  std::string Help() const;
};

class Arguments {
 public:
  // `words` follow the command's name. Flags are "--name value" or "--name=value".
  static absl::StatusOr<Arguments> Parse(const Command& command,
                                         const std::vector<std::string>& words);

  const std::string& operand(size_t position) const { return operands_[position]; }
  const std::vector<std::string>& operands() const { return operands_; }
  bool Has(const std::string& flag) const { return flags_.contains(flag); }
  std::string Text(const std::string& flag, const std::string& otherwise = "") const;
  std::vector<std::string> Texts(const std::string& flag) const;

  struct Range {
    uint64_t min;
    uint64_t max;
    uint64_t otherwise = 0;
  };
  absl::StatusOr<uint64_t> Count(const std::string& flag, Range range) const;
  absl::StatusOr<float> Real(const std::string& flag, float otherwise) const;
  absl::StatusOr<std::optional<Metric>> GivenMetric() const;  // --metric
  absl::StatusOr<int> Core() const;                           // --core

 private:
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> flags_;
};

// Each in the file of its name.
std::vector<Command> StudyCommands();
std::vector<Command> GateCommands();
std::vector<Command> CacheCommands();
std::vector<Command> DataCommands();
std::vector<Command> BuildCommands();
std::vector<Command> QueryCommands();

}  // namespace creg::experiments

#endif  // EXPERIMENTS_COMMANDS_COMMAND_H_
