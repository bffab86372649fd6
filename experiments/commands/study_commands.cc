// creg run, report, algorithms and job.

#include <cstdio>
#include <filesystem>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/jobs/estimate.h"
#include "experiments/jobs/local_run.h"
#include "experiments/jobs/results_folder.h"
#include "experiments/jobs/slurm.h"
#include "experiments/jobs/slurm_job.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// The shipped configs share file names, so their folders are kept: out/paper/all.
std::string DefaultOutFolder(const std::filesystem::path& config) {
  std::error_code ignored;
  std::filesystem::path name = std::filesystem::relative(config, ProjectPath("configs"), ignored);
  if (name.empty() || *name.begin() == "..") name = config.filename();
  return "out" / name.replace_extension();
}

// Whether Slurm is the executor.
absl::StatusOr<bool> OnSlurm(const Arguments& arguments) {
  const std::string executor = arguments.Text("executor", "local");
  if (executor != "local" && executor != "slurm") {
    return absl::InvalidArgumentError("--executor must be local or slurm, not \"" + executor +
                                      "\"");
  }
  const bool slurm = executor == "slurm";
  for (const std::string flag : {"wait", "core", "no-report"}) {
    if (arguments.Has(flag) && slurm != (flag == "wait")) {
      return absl::InvalidArgumentError("--" + flag + " does not go with --executor " + executor);
    }
  }
  return slurm;
}

PlanOptions PlanOptionsFrom(const Arguments& arguments, bool slurm) {
  const auto resolved = [](const std::string& path) -> std::string {
    std::error_code ignored;
    return path.empty() ? "" : std::filesystem::absolute(path, ignored);
  };
  PlanOptions options = {
      .config_path = arguments.operand(0),
      .out_folder = arguments.Text("out", DefaultOutFolder(arguments.operand(0))),
      .only = arguments.Texts("only"),
      .other_worker = resolved(arguments.Text("other-worker")),
      .export_ann_benchmarks = arguments.Has("export-ann-benchmarks")};
  if (slurm) {  // Its jobs start elsewhere, and are named for the folder, however it is spelt.
    std::error_code ignored;
    options.config_path = resolved(options.config_path);
    options.out_folder =
        std::filesystem::weakly_canonical(resolved(options.out_folder) + "/jobs", ignored)
            .parent_path();
  }
  return options;
}

// Even without claims: the report's packages should be missed now, and not at the end.
absl::StatusOr<int> CheckReport(const Config& config) {
  if (config.claims_path.empty()) return RunCommand(PythonCommand("base", {"-c", ""}));
  return RunCommand(
      PythonCommand("base", {"-m", "creg_tools.report", "--check-claims", config.claims_path}));
}

absl::Status CheckClaimsCanBeRequired(const Arguments& arguments, bool slurm,
                                      const Config& config) {
  if (!arguments.Has("require-claims")) return absl::OkStatus();
  if (config.claims.empty()) {
    return absl::InvalidArgumentError("--require-claims: " + arguments.operand(0) +
                                      " has none; name a file of them with \"claims\"");
  }
  if (slurm && !arguments.Has("wait")) {
    return absl::InvalidArgumentError("--require-claims needs --wait with --executor slurm");
  }
  return absl::OkStatus();
}

// The exit status of a run that has ended with `status`, once its claims are counted in.
absl::StatusOr<int> WithClaims(const Arguments& arguments, const std::string& folder, int status) {
  if (!arguments.Has("require-claims")) return status;
  CREG_ASSIGN_OR_RETURN(
      const int judged,
      RunCommand(PythonCommand("base", {"-m", "creg_tools.report", "--require-claims=" + folder})));
  return judged != 0 ? 1 : status;
}

absl::StatusOr<int> Run(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const bool slurm, OnSlurm(arguments));
  const PlanOptions options = PlanOptionsFrom(arguments, slurm);
  CREG_ASSIGN_OR_RETURN(Config config, ConfigFor(options));
  CREG_ASSIGN_OR_RETURN(const int core, arguments.Core());
  CREG_RETURN_IF_ERROR(CheckClaimsCanBeRequired(arguments, slurm, config));
  const bool dry = arguments.Has("dry-run");
  const bool reporting = !dry && !arguments.Has("no-report");
  CREG_ASSIGN_OR_RETURN(const int check,
                        reporting || arguments.Has("require-claims") ? CheckReport(config) : 0);
  if (check != 0) return check;

  CREG_ASSIGN_OR_RETURN(
      const std::unique_ptr<const JobPlan> plan,
      PlanJobs(options, std::move(config), dry ? Purpose::kDryRun : Purpose::kRun));
  const Redo redo = arguments.Has("rebuild")     ? Redo::kEverything
                    : arguments.Has("remeasure") ? Redo::kRaces
                                                 : Redo::kNothing;
  if (dry) {
    const Backlog backlog = BacklogOf(*plan, redo);
    std::fputs((Describe(*plan, backlog) + DescribeEstimate(backlog)).c_str(), stdout);
    return 0;
  }
  if (slurm) {
    CREG_RETURN_IF_ERROR(StartOnSlurm(*plan, redo));
    if (!arguments.Has("wait")) return 0;
    CREG_ASSIGN_OR_RETURN(const int outcome, WaitForSlurm(options.out_folder));
    return WithClaims(arguments, options.out_folder, outcome);
  }
  CREG_ASSIGN_OR_RETURN(const size_t failures, RunLocally(*plan, {core, redo}));
  CREG_ASSIGN_OR_RETURN(const int reported, reporting ? Report(options.out_folder) : 0);
  return WithClaims(arguments, options.out_folder, failures > 0 || reported != 0 ? 1 : 0);
}

absl::StatusOr<int> DrawReport(const Arguments& arguments) {
  std::vector<std::string> words = {"-m", "creg_tools.report"};
  for (const std::string flag : {"style", "out"}) {
    if (arguments.Has(flag)) words.push_back("--" + flag + "=" + arguments.Text(flag));
  }
  words.emplace_back("--");
  words.insert(words.end(), arguments.operands().begin(), arguments.operands().end());
  return RunCommand(PythonCommand("base", words));
}

absl::StatusOr<int> RunJob(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const int core, arguments.Core());
  return RunSlurmStep({arguments.operand(0), arguments.operand(1), core});
}

void PrintType(const TypeInfo& type) {
  const bool rewritten = type.compiled != nullptr && type.compiled->reimplementation;
  const auto add_name = [](std::string* out, Metric metric) { *out += MetricName(metric); };
  absl::PrintF("%s: %s\n  %s; metrics: %s\n", type.name, type.summary,
               rewritten                   ? "C++, a re-implementation"
               : type.compiled             ? "C++"
               : type.name == kCommandType ? "any language"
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
  PrintType(CommandType());
  return 0;
}

}  // namespace

std::vector<Command> StudyCommands() {
  return {
      {.name = "run",
       .operands = {"CONFIG"},
       .summary = "Run a study, and leave its results, figures and report",
       .details = "docs/configs.md describes CONFIG; start from configs/quickstart.json.\n"
                  "A run that was stopped resumes: docs/long-studies.md.\n"
                  "Exits 1 if an algorithm failed; the others' results are kept.",
       .flags = {{"out", "DIR", "where to write; by default out/ and the config's name"},
                 {"dry-run", "", "only show the jobs, which are cached, and any estimate"},
                 {.name = "only",
                  .value = "NAME,...",
                  .help = "just these datasets, algorithms or types; may be repeated",
                  .repeatable = true},
                 {"remeasure", "", "time the searches again, though DIR has them"},
                 {"rebuild", "", "that, and build and time the cached indexes again"},
                 {"executor", "local|slurm", "where the jobs run; by default local"},
                 {"wait", "", "with slurm: return only when the report is made"},
                 {"core", "N", "the core that workers are pinned to; by default the last"},
                 {"require-claims", "", "exit 1 unless every claim of CONFIG holds"},
                 {"no-report", "", "write results.json alone"},
                 {"other-worker", "FILE", "race compiled algorithms in this creg_worker too"},
                 {"export-ann-benchmarks", "",
                  "also write DIR/ann-benchmarks, in its HDF5 layout"}},
       .run = Run},
      {.name = "report",
       .operands = {"DIR..."},
       .summary = "Draw the figures, tables and report again",
       .details = "Reads each DIR/results.json, and measures nothing. Several folders become one\n"
                  "report. docs/figures.md describes the styles.",
       .flags = {{"style", "FILE", "a style file, or one-column, two-column or paper"},
                 {"out", "DIR", "where to write; by default DIR, or out/merged for several"}},
       .run = DrawReport},
      {.name = "algorithms",
       .operands = {},
       .summary = "List the algorithm types, with their parameters and defaults",
       .details = "",
       .flags = {},
       .run = ListAlgorithms},
      {.name = "job",
       .operands = {"DIR", "STEP"},
       .summary = "Internal: what a job of `run --executor slurm` calls",
       .details = "",
       .flags = {},
       .run = RunJob},
  };
}

}  // namespace creg::experiments
