#ifndef EXPERIMENTS_SYSTEM_CPU_WATCH_H_
#define EXPERIMENTS_SYSTEM_CPU_WATCH_H_

#include <sys/types.h>

#include <vector>

#include "creg/base/stopwatch.h"

namespace creg::experiments {

// What the scheduler did to a process and its descendants over a span of time.
struct CpuUse {
  double seconds = 0;
  double cpu_seconds = 0;  // Of all their threads together.
  // For how long they were ready to run while another program, or the hypervisor, had the core.
  // Time that they spent asleep, or waiting for one another, is not in it.
  double preempted_seconds = 0;
};

// Watches from outside, so that one rule holds for every kind of worker. The kernel's accounts lag
// for a running process, so short spans are exact only if it is stopped at both ends. Where the
// kernel keeps no accounts, nothing counts as pre-empted.
class CpuWatch {
 public:
  // `core` is the one that the process is pinned to, or negative.
  CpuWatch(pid_t process, int core);

  CpuUse SinceStart() const;

 private:
  struct Account {
    pid_t process;
    double cpu_seconds = 0;
    double main_thread_seconds = 0;
    double main_thread_waited_seconds = 0;
  };
  static Account AccountOf(pid_t process);

  int core_;
  std::vector<Account> start_;
  double stolen_seconds_;
  double own_cpu_seconds_;
  Stopwatch watch_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_CPU_WATCH_H_
