// creg regress and compare. This program runs the study, and tools/creg_tools/gate judges it.

#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/config/overrides.h"
#include "experiments/harness/provenance.h"
#include "experiments/jobs/local_run.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

constexpr float kDefaultTolerance = 0.03f;
// The gate's own builds take under a second each.
constexpr size_t kGateBuildRepeats = 10;

const std::vector<Flag> kOutputFlags = {{"markdown", "FILE", "also write the table as Markdown"},
                                        {"junit", "FILE", "also write the checks as JUnit XML"}};

std::vector<Flag> RegressFlags() {
  std::vector<Flag> flags = {
      {"against", "GIT_REF", "instead, race that commit of creg for QPS and build time"},
      {"baseline", "NAME", "instead, race two algorithms of --config: the one to keep up with"},
      {"candidate", "NAME", "and the one that is judged"},
      {"tolerance", "SHARE", "in a race, how much QPS or recall may be lost; by default 0.03"},
      {"update", "", "rewrite the references from this code"},
      {"config", "FILE", "another study in place of the shipped ones"},
      {"references", "FILE", "another file than results/regress.json"},
      {"core", "N", "the core that workers are pinned to; by default the last"}};
  flags.insert(flags.end(), kOutputFlags.begin(), kOutputFlags.end());
  return flags;
}

// Runs a step of the Python half, with the user's flags as they are. Gives its exit status.
absl::StatusOr<int> RunGateStep(std::vector<std::string> words, const std::vector<Flag>& flags,
                                const Arguments& arguments,
                                const std::vector<std::string>& operands = {}) {
  words.insert(words.begin(), {"-m", "creg_tools.gate"});
  for (const Flag& flag : flags) {
    if (!arguments.Has(flag.name)) continue;
    words.push_back("--" + flag.name + (flag.value.empty() ? "" : "=") + arguments.Text(flag.name));
  }
  words.insert(words.end(), operands.begin(), operands.end());
  return RunCommand(PythonCommand("base", words));
}

absl::Status CheckRegressFlags(const Arguments& arguments) {
  const bool pair = arguments.Has("baseline") || arguments.Has("candidate");
  const bool racing = pair || arguments.Has("against");
  const char* complaint = nullptr;
  if (pair && arguments.Has("against")) {
    complaint = "--against races a commit of creg; leave out --baseline and --candidate";
  } else if (pair && !(arguments.Has("baseline") && arguments.Has("candidate") &&
                       arguments.Has("config"))) {
    complaint = "--config, --baseline and --candidate go together";
  } else if (racing && (arguments.Has("update") || arguments.Has("references"))) {
    complaint = "a race uses no references; leave out --update and --references";
  } else if (!racing && arguments.Has("tolerance")) {
    complaint = "--tolerance is for a race: give --baseline and --candidate, or --against";
  } else if (!racing && arguments.Has("config") && !arguments.Has("references")) {
    complaint =
        "--config needs --baseline and --candidate, to race two of its algorithms, or "
        "--references, a file of that study's counts";
  }
  return complaint == nullptr ? absl::OkStatus() : absl::InvalidArgumentError(complaint);
}

absl::StatusOr<Config> GateConfig(const Arguments& arguments, const PlanOptions& options,
                                  double tolerance) {
  CREG_ASSIGN_OR_RETURN(Config config, ConfigFor(options));
  if (arguments.Has("baseline")) {
    CREG_RETURN_IF_ERROR(KeepPair(arguments.Text("baseline"), arguments.Text("candidate"), config));
  }
  if (arguments.Has("baseline") || arguments.Has("against")) TimeForGate(tolerance, config);
  for (StudyConfig& study : config.studies) {
    if (study.build_repeats == 0)
      study.build_repeats = arguments.Has("against") ? kGateBuildRepeats : 1;
  }
  return config;
}

absl::StatusOr<int> Regress(const Arguments& arguments) {
  CREG_RETURN_IF_ERROR(CheckRegressFlags(arguments));
  CREG_ASSIGN_OR_RETURN(const float tolerance, arguments.Real("tolerance", kDefaultTolerance));
  if (!(tolerance >= 0 && tolerance < 1)) {
    return absl::InvalidArgumentError("--tolerance is a share from 0 to below 1, such as 0.03");
  }
  CREG_ASSIGN_OR_RETURN(const int core, arguments.Core());
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  const bool against = arguments.Has("against");
  const std::string shipped =
      against ? "configs/regress/speed.json" : "configs/regress/counts.json";
  const std::string work = scratch.NewPath();
  const PlanOptions options = {.config_path = arguments.Text("config", ProjectPath(shipped)),
                               .out_folder = work,
                               .other_worker = against ? work + "/other_worker" : ""};
  CREG_ASSIGN_OR_RETURN(Config config, GateConfig(arguments, options, tolerance));

  const auto step = [&](const std::string& name) {
    return RunGateStep({name, "--work=" + work, "--hardware=" + HardwareConfig(),
                        "--cache=" + CacheFolder(), absl::StrCat("--allowed-loss=", tolerance)},
                       RegressFlags(), arguments);
  };
  CREG_RETURN_IF_ERROR(MakeFolder(work));
  CREG_ASSIGN_OR_RETURN(const int prepared, step("prepare"));
  if (prepared != 0) return prepared;
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<const JobPlan> plan,
                        PlanJobs(options, std::move(config), Purpose::kRun));
  // Every index is built anew, since no key covers all that a user's code depends on.
  CREG_RETURN_IF_ERROR(RunLocally(*plan, {core, Redo::kEverything}).status());
  return step("judge");
}

absl::StatusOr<int> Compare(const Arguments& arguments) {
  return RunGateStep({"compare"}, kOutputFlags, arguments,
                     {"--", arguments.operand(0), arguments.operand(1)});
}

}  // namespace

std::vector<Command> GateCommands() {
  return {{.name = "regress",
           .operands = {},
           .summary = "The gate: check counts against references, or race two versions",
           .details = "docs/gate.md has the rules. Exits 1 on an alarm.",
           .flags = RegressFlags(),
           .run = Regress},
          {.name = "compare",
           .operands = {"DIR_A", "DIR_B"},
           .summary = "Compare the results in two folders",
           .details = "docs/gate.md has the rules. Exits 1 if B has regressed.",
           .flags = kOutputFlags,
           .run = Compare}};
}

}  // namespace creg::experiments
