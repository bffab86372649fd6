#ifndef CREG_BASE_THREAD_TEAM_H_
#define CREG_BASE_THREAD_TEAM_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace creg {

// Threads that stay alive between short parallel loops. The caller is one of them.
class ThreadTeam {
 public:
  // Makes do with fewer if the system refuses a thread.
  explicit ThreadTeam(size_t threads);
  ~ThreadTeam();

  // Calls task(i) for each i below `count`, in any order, and waits for all. If one throws, so does
  // this.
  void ForEach(size_t count, const std::function<void(size_t)>& task);

  size_t asked_size() const { return asked_size_; }

 private:
  void Serve();
  void TakeTasks();

  size_t asked_size_;
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(size_t)>* task_ = nullptr;  // Null at a new loop means: stop.
  size_t count_ = 0;
  uint64_t loops_ = 0;
  size_t busy_ = 0;
  std::exception_ptr thrown_;
  std::atomic<size_t> next_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace creg

#endif  // CREG_BASE_THREAD_TEAM_H_
