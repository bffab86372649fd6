// creg data list, get, inspect and convert.

#include <cstdio>

#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/commands/input_flags.h"
#include "experiments/data/convert.h"
#include "experiments/data/inspect.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

absl::StatusOr<int> List(const Arguments&) {
  return RunCommand(PythonCommand("base", {"-m", "creg_tools.datasets", "list"}));
}

absl::StatusOr<int> Get(const Arguments& arguments) {
  std::vector<std::string> words = {"-m", "creg_tools.datasets", "get", arguments.operand(0)};
  if (arguments.Has("from")) words.push_back("--from=" + arguments.Text("from"));
  if (arguments.Has("url")) words.push_back("--url=" + arguments.Text("url"));
  if (arguments.Has("force")) words.emplace_back("--force");
  return RunCommand(PythonCommand("base", words));
}

absl::StatusOr<int> Inspect(const Arguments& arguments) {
  CREG_ASSIGN_OR_RETURN(const std::string description, InspectFile(InputOf(arguments, 0)));
  std::puts(description.c_str());
  return 0;
}

absl::StatusOr<int> Convert(const Arguments& arguments) {
  ConvertOptions options = {.input = arguments.operand(0),
                            .output = arguments.operand(1),
                            .queries_path = arguments.Text("queries"),
                            .truth_path = arguments.Text("truth"),
                            .base_key = arguments.Text("base-key"),
                            .queries_key = arguments.Text("queries-key"),
                            .truth_key = arguments.Text("truth-key"),
                            .columns = arguments.Text("columns"),
                            .queries_columns = arguments.Text("queries-columns"),
                            .format = arguments.Text("format")};
  CREG_ASSIGN_OR_RETURN(options.hold_out, arguments.Count("hold-out", {1, kMaxRows}));
  CREG_ASSIGN_OR_RETURN(options.truth_id_base, arguments.Count("truth-id-base", {0, 1}));
  CREG_ASSIGN_OR_RETURN(options.metric, arguments.GivenMetric());
  ProgressBar bar("Converting " + options.input);
  options.tell = [&](const std::string& report) {
    if (!report.empty()) bar.Say(report.substr(0, report.size() - 1));
  };
  CREG_RETURN_IF_ERROR(ConvertFile(options, bar.Callback()));
  return 0;
}

}  // namespace

std::vector<Command> DataCommands() {
  return {
      {.name = "data list",
       .operands = {},
       .summary = "List the datasets that can be fetched or made",
       .details = "",
       .flags = {},
       .run = List},
      {.name = "data get",
       .operands = {"NAME"},
       .summary = "Fetch or make a dataset, and print its path",
       .details = "It is kept as HDF5 under $CREG_CACHE. An interrupted download resumes.",
       .flags = {{"from", "FILE", "an archive that you already have"},
                 {"url", "URL", "another address for the same file"},
                 {"force", "", "make it again, though it is there"}},
       .run = Get},
      {.name = "data inspect",
       .operands = {"FILE"},
       .summary = "Describe a file of vectors, as JSON",
       .details = "docs/data-formats.md lists the formats.",
       .flags = WithInputFlags({}),
       .run = Inspect},
      {.name = "data convert",
       .operands = {"IN", "OUT"},
       .summary = "Convert vectors to the format that OUT's extension names",
       .details = "docs/data-formats.md lists the formats. Only HDF5 holds queries and truth.",
       .flags = {{"queries", "FILE", "queries to store beside the vectors"},
                 {"truth", "FILE", "their true neighbours"},
                 {"truth-id-base", "0|1", "what the truth counts from; by default 0"},
                 {"metric", "l2|cosine|ip", "by default the input's, or l2"},
                 {"hold-out", "N", "instead, take so many random rows out as the queries"},
                 ColumnsFlag(),
                 {"queries-columns", "LIST", "the same for queries in another layout"},
                 FormatFlag(),
                 {"base-key", "NAME", "which matrix of an HDF5, .npz or safetensors input"},
                 {"queries-key", "NAME", "the same for the queries"},
                 {"truth-key", "NAME", "the same for the truth"}},
       .run = Convert},
  };
}

}  // namespace creg::experiments
