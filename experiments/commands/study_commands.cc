// creg run, report and algorithms.

#include <sched.h>

#include <cstdio>
#include <filesystem>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/studies/run.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// By default the last, since the first usually serves interrupts.
absl::StatusOr<int> ChooseCore(const Arguments& arguments) {
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof allowed, &allowed);
  uint64_t last = CPU_SETSIZE - 1;
  while (last > 0 && !CPU_ISSET(last, &allowed)) --last;
  CREG_ASSIGN_OR_RETURN(const uint64_t core, arguments.Count("core", {0, last, last}));
  if (!CPU_ISSET(core, &allowed))
    return absl::InvalidArgumentError("--core: that core is not ours");
  return core;
}

// The shipped configs share file names, so their folders are kept: out/paper/all.
std::string DefaultOutFolder(const std::filesystem::path& config) {
  std::error_code ignored;
  std::filesystem::path name = std::filesystem::relative(config, ProjectPath("configs"), ignored);
  if (name.empty() || *name.begin() == "..") name = config.filename();
  return "out" / name.replace_extension();
}

absl::StatusOr<int> Report(const std::string& folder) {
  return RunCommand(PythonCommand("base", {"-m", "creg_tools.report", folder}));
}

absl::StatusOr<int> Run(const Arguments& arguments) {
  const std::string& path = arguments.operand(0);
  CREG_ASSIGN_OR_RETURN(const Config config, ReadConfig(path));
  CREG_ASSIGN_OR_RETURN(const int core, ChooseCore(arguments));
  // Even without claims: the report's packages should be missed now, and not at the end.
  CREG_ASSIGN_OR_RETURN(
      const int check,
      RunCommand(config.claims_path.empty()
                     ? PythonCommand("base", {"-c", ""})
                     : PythonCommand("base", {"-m", "creg_tools.report", "--check-claims",
                                              config.claims_path})));
  if (check != 0) return check;

  const RunOptions options = {.out_folder = arguments.Text("out", DefaultOutFolder(path)),
                              .core = core,
                              .rebuild = arguments.Has("rebuild"),
                              .export_ann_benchmarks = arguments.Has("export-ann-benchmarks")};
  CREG_ASSIGN_OR_RETURN(const size_t failures, RunStudies(config, options));
  CREG_ASSIGN_OR_RETURN(const int reported, Report(options.out_folder));
  return failures > 0 || reported != 0 ? 1 : 0;
}

void PrintType(const TypeInfo& type) {
  const bool rewritten = type.compiled != nullptr && type.compiled->reimplementation;
  const auto add_name = [](std::string* out, Metric metric) { *out += MetricName(metric); };
  absl::PrintF("%s: %s\n  %s; metrics: %s\n", type.name, type.summary,
               rewritten       ? "C++, a re-implementation"
               : type.compiled ? "C++"
                               : "Python",
               absl::StrJoin(type.metrics, ", ", add_name));
  for (const auto& [part, parameters] : {std::pair("build", type.build), {"search", type.search}}) {
    for (const baselines::Parameter& parameter : parameters) {
      const std::string choices = absl::StrJoin(parameter.choices, ", ");
      absl::PrintF("  %-6s  %-30s  %s%s\n", part,
                   parameter.name + " = " + ToText(ToJson(parameter.default_value)), parameter.help,
                   choices.empty() ? "" : " (" + choices + ")");
    }
  }
  absl::PrintF("\n");
}

absl::StatusOr<int> ListAlgorithms(const Arguments&) {
  for (const TypeInfo& type : CompiledTypes()) PrintType(type);
  CREG_RETURN_IF_ERROR(PythonTypes().status());
  for (const TypeInfo& type : *PythonTypes()) PrintType(type);
  return 0;
}

}  // namespace

std::vector<Command> StudyCommands() {
  return {
      {.name = "run",
       .operands = {"CONFIG"},
       .summary = "Run a study, and leave its results, figures and report",
       .details = "docs/configs.md describes CONFIG; start from configs/quickstart.json.\n"
                  "Exits 1 if an algorithm failed; the others' results are kept.",
       .flags = {{"out", "DIR", "where to write; by default out/ and the config's name"},
                 {"core", "N", "the core that workers are pinned to; by default the last"},
                 {"rebuild", "", "build and time indexes again, though they are cached"},
                 {"export-ann-benchmarks", "",
                  "also write DIR/ann-benchmarks, in its HDF5 layout"}},
       .run = Run},
      {.name = "report",
       .operands = {"DIR"},
       .summary = "Draw the figures, tables and report again",
       .details = "Reads DIR/results.json and nothing else.",
       .flags = {},
       .run = [](const Arguments& arguments) { return Report(arguments.operand(0)); }},
      {.name = "algorithms",
       .operands = {},
       .summary = "List the algorithm types, with their parameters and defaults",
       .details = "",
       .flags = {},
       .run = ListAlgorithms},
  };
}

}  // namespace creg::experiments
