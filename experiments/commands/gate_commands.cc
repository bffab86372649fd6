// creg regress and compare, whose work is done in tools/creg_tools/gate.

#include "experiments/commands/command.h"
#include "experiments/harness/provenance.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// A command that hands its flags and operands on as they are.
Command InPython(Command command) {
  command.flags.push_back({"markdown", "FILE", "also write the table as Markdown"});
  command.flags.push_back({"junit", "FILE", "also write the checks as JUnit XML"});
  command.run = [command](const Arguments& arguments) {
    std::vector<std::string> words = {"-m",
                                      "creg_tools.gate",
                                      "--creg=" + OwnProgram(),
                                      "--hardware=" + HardwareConfig(),
                                      "--cache=" + CacheFolder(),
                                      command.name};
    for (const Flag& flag : command.flags) {
      if (!arguments.Has(flag.name)) continue;
      words.push_back("--" + flag.name + (flag.value.empty() ? "" : "=") +
                      arguments.Text(flag.name));
    }
    if (!command.operands.empty()) words.emplace_back("--");
    for (size_t i = 0; i < command.operands.size(); ++i) words.push_back(arguments.operand(i));
    return RunCommand(PythonCommand("base", words));
  };
  return command;
}

}  // namespace

std::vector<Command> GateCommands() {
  return {
      InPython(
          {.name = "regress",
           .operands = {},
           .summary = "The gate: check small real indexes against their references",
           .details = "docs/gate.md has the tolerances. Exits 1 on an alarm.",
           .flags = {{"against", "GIT_REF", "instead, race that commit for QPS and build time"},
                     {"update", "", "rewrite the references from this code"},
                     {"config", "FILE", "another study in place of the shipped ones"},
                     {"references", "FILE", "another file than results/regress.json"}},
           .run = nullptr}),
      InPython({.name = "compare",
                .operands = {"DIR_A", "DIR_B"},
                .summary = "Compare the results in two folders",
                .details = "docs/gate.md has the rules. Exits 1 if B has regressed.",
                .flags = {},
                .run = nullptr}),
  };
}

}  // namespace creg::experiments
