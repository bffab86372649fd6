// The `creg` command.

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <functional>
#include <new>

#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/commands/command.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

std::vector<Command> AllCommands() {
  std::vector<Command> all;
  for (const auto& group : {StudyCommands(), GateCommands(), CacheCommands(), DataCommands(),
                            BuildCommands(), QueryCommands()}) {
    all.insert(all.end(), group.begin(), group.end());
  }
  return all;
}

std::string Overview(const std::vector<Command>& commands) {
  std::string text = "Usage: creg COMMAND [--help]\n\n";
  for (const Command& command : commands) {
    absl::StrAppendFormat(&text, "  %-14s %s\n", command.name, command.summary);
  }
  return text +
         "\nDatasets and indexes are cached under $CREG_CACHE (by default ~/.cache/creg).\n"
         "Exit status: 0 done, 1 failed, 2 bad input or usage.\n";
}

absl::StatusOr<int> Dispatch(std::vector<std::string> words) {
  const auto is_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
  bool help = std::erase_if(words, is_help) > 0;
  if (!words.empty() && words[0] == "help") {
    help = true;
    words.erase(words.begin());
  }
  std::vector<Command> commands = AllCommands();
  if (words == std::vector<std::string>{"cache"} && !help) words.emplace_back("list");
  const std::string group = words.empty() ? " " : words[0] + " ";
  const auto is_member = [&](const Command& command) { return command.name.starts_with(group); };
  const bool in_group = std::ranges::any_of(commands, is_member);
  if (in_group) std::erase_if(commands, std::not_fn(is_member));
  const size_t name_words = in_group ? 2 : 1;
  if (words.size() < name_words) {
    std::fputs(Overview(commands).c_str(), help ? stdout : stderr);
    return help ? 0 : kBadInput;
  }

  const std::string name = in_group ? group + words[1] : words[0];
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) {
    std::vector<std::string> known(commands.size());
    std::ranges::transform(commands, known.begin(), &Command::name);
    return absl::InvalidArgumentError("unknown command \"" + name + "\"; " + Suggest(name, known));
  }
  if (help) {
    std::fputs(command->Help().c_str(), stdout);
    return 0;
  }
  words.erase(words.begin(), words.begin() + name_words);
  CREG_ASSIGN_OR_RETURN(const Arguments arguments, Arguments::Parse(*command, words));
  return command->run(arguments);
}

int ExitStatusFor(const absl::Status& error) {
  switch (error.code()) {
    case absl::StatusCode::kInternal:
    case absl::StatusCode::kResourceExhausted:
    case absl::StatusCode::kUnavailable:
    case absl::StatusCode::kUnknown:
      return kFailure;
    default:
      return kBadInput;
  }
}

}  // namespace
}  // namespace creg::experiments

int main(int argc, char** argv) {
  using namespace creg::experiments;
  std::signal(SIGPIPE, SIG_IGN);  // A worker's death is reported, not shared.
  absl::StatusOr<int> result;
  try {
    result = Dispatch({argv + 1, argv + argc});
  } catch (const std::bad_alloc&) {
    result = absl::ResourceExhaustedError("out of memory");
  }
  // A reader that has had enough, as `head` does, is no failure.
  const bool lost = (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) && errno != EPIPE;
  if (lost && result.ok()) {
    result = absl::InternalError(std::string("cannot write to standard output: ") +
                                 std::strerror(errno));
  }
  if (result.ok()) return *result;
  absl::FPrintF(stderr, "creg: %s\n", result.status().message());
  return ExitStatusFor(result.status());
}
