#ifndef EXPERIMENTS_SYSTEM_PROCESS_H_
#define EXPERIMENTS_SYSTEM_PROCESS_H_

#include <sys/types.h>

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/file.h"

namespace creg::experiments {

inline constexpr int kAnyCore = -1;

struct Pipe {
  static absl::StatusOr<Pipe> Create();

  Descriptor out;  // The end that is read.
  Descriptor in;
};

struct ProcessOptions {
  std::vector<std::string> command;                     // Run as given: no shell sees it.
  std::map<std::string, std::string> environment = {};  // Beside ours.
  std::map<int, int> descriptors = {};                  // The child's number, and ours for it.
  // A worker is pinned to this core, has a process group of its own, and is the kernel's first
  // choice when memory runs out.
  std::optional<int> worker_core = std::nullopt;
  std::string folder = {};  // Where it starts, if not in ours.
};

// A child process. It does not outlive this object or this program.
class Process {
 public:
  static absl::StatusOr<Process> Start(const ProcessOptions& options);

  Process(Process&& other) noexcept
      : pid_(std::exchange(other.pid_, 0)), end_(other.end_), paused_(other.paused_) {}
  ~Process() { Kill(); }

  // Each gives waitpid()'s status.
  int Wait();
  std::optional<int> Poll();
  int Kill();

  // For a worker: stops its whole process group, and returns once it stands still.
  void Pause();
  void Resume();

  pid_t pid() const { return pid_; }

 private:
  explicit Process(pid_t pid) : pid_(pid) {}
  std::optional<int> Reap(int flags);

  pid_t pid_;  // 0 once it has ended.
  int end_ = 0;
  bool paused_ = false;
};

// "exited with status 3", "crashed: Segmentation fault", ...
std::string DescribeEnd(int wait_status);

// Runs a command on our own standard streams, and gives its exit status.
absl::StatusOr<int> RunCommand(const std::vector<std::string>& command);

// Gives a command's standard output. If it fails, the error is what it wrote to standard error.
absl::StatusOr<std::string> OutputOf(const std::vector<std::string>& command);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_PROCESS_H_
