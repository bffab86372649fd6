#ifndef CREG_BASE_THREAD_TEAM_H_
#define CREG_BASE_THREAD_TEAM_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"

namespace creg {

// Threads that stay alive between short parallel loops. The caller is one of them, and the others
// start with the first loop that has work for them. If the system refuses a thread, the team makes
// do with fewer.
class ThreadTeam {
 public:
  explicit ThreadTeam(size_t threads) : size_(threads) {}
  ~ThreadTeam();

  // Calls task(i) for each i below `count`, and waits for all. Tasks start in the order of i. If
  // one throws, no more are started, and this throws too.
  void ForEach(size_t count, absl::FunctionRef<void(size_t)> task);

  // The same for the consecutive ranges [begin, end) of up to `length` that make up [0, count).
  void ForEachRange(size_t count, size_t length, absl::FunctionRef<void(size_t, size_t)> task);

  // The number that was asked for. Results may depend on it, and never on how many really run.
  size_t size() const { return size_; }

 private:
  void StartHelpers();
  void Serve();
  void TakeTasks();

  size_t size_;
  std::mutex mutex_;
  std::condition_variable changed_;
  // A helper stops when it finds this null at the start of a loop.
  const absl::FunctionRef<void(size_t)>* task_ = nullptr;
  size_t count_ = 0;
  uint64_t loops_ = 0;
  size_t busy_ = 0;
  std::exception_ptr thrown_;
  std::atomic<size_t> next_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace creg

#endif  // CREG_BASE_THREAD_TEAM_H_
