#include "experiments/system/cpu_watch.h"

#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <limits>
#include <string>

namespace creg::experiments {
namespace {

constexpr size_t kMaxProcesses = 64;

std::string ProcFile(pid_t process, const std::string& name) {
  return "/proc/" + std::to_string(process) + "/" + name;
}

double SecondsOn(clockid_t clock) {
  timespec time = {};
  clock_gettime(clock, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

// What the hypervisor has taken from a core. It is counted in steps of 10 ms, so a shorter theft
// shows only by chance, and a longer one always.
double StolenSeconds(int core) {
  const std::string wanted = "cpu" + std::to_string(core);
  std::ifstream table("/proc/stat");
  for (std::string name; core >= 0 && table >> name && name.starts_with("cpu");) {
    if (name == wanted) {
      constexpr int kStealColumn = 8;
      double ticks = 0;
      for (int column = 0; column < kStealColumn; ++column) table >> ticks;
      return ticks / sysconf(_SC_CLK_TCK);
    }
    table.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  }
  return 0;
}

}  // namespace

CpuWatch::Account CpuWatch::AccountOf(pid_t process) {
  Account account = {process};
  if (clockid_t clock; clock_getcpuclockid(process, &clock) == 0) {
    account.cpu_seconds = SecondsOn(clock);
  }
  double ran = 0;
  double waited = 0;
  std::ifstream(ProcFile(process, "schedstat")) >> ran >> waited;
  account.main_thread_seconds = ran / 1e9;
  account.main_thread_waited_seconds = waited / 1e9;
  return account;
}

CpuWatch::CpuWatch(pid_t process, int core) : core_(core), start_{AccountOf(process)} {
  for (size_t i = 0; i < start_.size(); ++i) {
    const pid_t parent = start_[i].process;
    std::ifstream children(ProcFile(parent, "task/" + std::to_string(parent) + "/children"));
    for (pid_t child = 0; start_.size() < kMaxProcesses && children >> child;) {
      start_.push_back(AccountOf(child));
    }
  }
  stolen_seconds_ = StolenSeconds(core);
  own_cpu_seconds_ = SecondsOn(CLOCK_THREAD_CPUTIME_ID);
  watch_ = Stopwatch();
}

CpuUse CpuWatch::SinceStart() const {
  CpuUse use = {.seconds = watch_.seconds()};
  const double own_seconds = SecondsOn(CLOCK_THREAD_CPUTIME_ID) - own_cpu_seconds_;
  double busiest_ran = -1;
  double busiest_waited = 0;
  for (const Account& start : start_) {
    const Account end = AccountOf(start.process);
    use.cpu_seconds += std::max(0.0, end.cpu_seconds - start.cpu_seconds);
    if (end.main_thread_seconds - start.main_thread_seconds > busiest_ran) {
      busiest_ran = end.main_thread_seconds - start.main_thread_seconds;
      busiest_waited = end.main_thread_waited_seconds - start.main_thread_waited_seconds;
    }
  }
  // The busiest thread may have waited for its helpers, or for the driver between two requests.
  const double explained = use.cpu_seconds - busiest_ran + own_seconds;
  use.preempted_seconds =
      std::max(0.0, busiest_waited - explained) + StolenSeconds(core_) - stolen_seconds_;
  return use;
}

}  // namespace creg::experiments
