#include "experiments/system/process.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

constexpr int kCannotRun = 127;

// The driver has no other thread when it forks, so the child may allocate.
[[noreturn]] void BecomeChild(const ProcessOptions& options) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  signal(SIGPIPE, SIG_DFL);
  // By way of high numbers, so that no target overwrites another's source.
  std::map<int, int> moved;
  for (const auto& [target, source] : options.descriptors) {
    moved[target] = fcntl(source, F_DUPFD_CLOEXEC, 10);
  }
  for (const auto& [target, source] : moved) dup2(source, target);
  for (const auto& [name, value] : options.environment) setenv(name.c_str(), value.c_str(), 1);
  if (options.worker_core) {
    setpgid(0, 0);
    std::ofstream("/proc/self/oom_score_adj") << 1000;
  }
  if (options.worker_core && *options.worker_core != kAnyCore) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(*options.worker_core, &cores);
    if (sched_setaffinity(0, sizeof cores, &cores) != 0) {
      std::perror("cannot pin the worker");
      _exit(kCannotRun);
    }
  }
  if (!options.folder.empty() && chdir(options.folder.c_str()) != 0) {
    std::perror(options.folder.c_str());
    _exit(kCannotRun);
  }
  std::vector<char*> arguments;
  arguments.reserve(options.command.size() + 1);
  for (const std::string& word : options.command) {
    arguments.push_back(const_cast<char*>(word.c_str()));
  }
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
  std::fprintf(stderr, "cannot run %s: %s\n", arguments[0], std::strerror(errno));
  _exit(kCannotRun);
}

absl::StatusOr<std::string> ContentOf(const Descriptor& file) {
  return ReadFile(absl::StrCat("/proc/self/fd/", file.get()), 64 << 20);
}

}  // namespace

absl::StatusOr<Pipe> Pipe::Create() {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return absl::ErrnoToStatus(errno, "cannot make a pipe");
  return Pipe{Descriptor(ends[0]), Descriptor(ends[1])};
}

absl::StatusOr<Process> Process::Start(const ProcessOptions& options) {
  std::fflush(nullptr);
  const pid_t pid = fork();
  if (pid < 0) return absl::ErrnoToStatus(errno, "cannot start " + options.command[0]);
  if (pid == 0) BecomeChild(options);
  return Process(pid);
}

std::optional<int> Process::Reap(int flags) {
  if (pid_ == 0) return end_;
  pid_t reaped = 0;
  do {
    reaped = waitpid(pid_, &end_, flags);
  } while (reaped < 0 && errno == EINTR);
  if (reaped == 0) return std::nullopt;
  pid_ = 0;
  return end_;
}

int Process::Wait() { return Reap(0).value_or(0); }
std::optional<int> Process::Poll() { return Reap(WNOHANG); }

void Process::Pause() {
  if (pid_ == 0 || paused_ || kill(-pid_, SIGSTOP) != 0) return;
  paused_ = true;
  kill(pid_, SIGSTOP);  // In case it has left its group.
  siginfo_t change;
  while (waitid(P_PID, pid_, &change, WSTOPPED | WEXITED | WNOWAIT) != 0 && errno == EINTR) {
  }
}

void Process::Resume() {
  if (pid_ == 0 || !std::exchange(paused_, false)) return;
  kill(-pid_, SIGCONT);
  kill(pid_, SIGCONT);
}

int Process::Kill() {
  if (pid_ != 0) {
    kill(-pid_, SIGKILL);  // A worker's own children too.
    kill(pid_, SIGKILL);
  }
  return Wait();
}

std::string DescribeEnd(int wait_status) {
  if (WIFEXITED(wait_status)) return absl::StrCat("exited with status ", WEXITSTATUS(wait_status));
  if (WTERMSIG(wait_status) == SIGKILL) return "was killed, most likely for want of memory";
  return absl::StrCat("crashed: ", strsignal(WTERMSIG(wait_status)));
}

absl::StatusOr<int> RunCommand(const std::vector<std::string>& command) {
  CREG_ASSIGN_OR_RETURN(Process process, Process::Start({.command = command}));
  const int end = process.Wait();
  if (WIFEXITED(end)) return WEXITSTATUS(end);
  return absl::InternalError(absl::StrCat(command[0], " ", DescribeEnd(end)));
}

absl::StatusOr<std::string> OutputOf(const std::vector<std::string>& command) {
  const Descriptor output(memfd_create("output", MFD_CLOEXEC));
  const Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  CREG_ASSIGN_OR_RETURN(Process process,
                        Process::Start({.command = command,
                                        .descriptors = {{STDOUT_FILENO, output.get()},
                                                        {STDERR_FILENO, errors.get()}}}));
  const int end = process.Wait();
  if (end == 0) return ContentOf(output);
  CREG_ASSIGN_OR_RETURN(const std::string complaint, ContentOf(errors));
  if (complaint.empty())
    return absl::InternalError(absl::StrCat(command[0], " ", DescribeEnd(end)));
  const bool bad_input = WIFEXITED(end) && WEXITSTATUS(end) == 2;
  return absl::Status(bad_input ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kInternal,
                      absl::StripPrefix(absl::StripAsciiWhitespace(complaint), "creg: "));
}

}  // namespace creg::experiments
