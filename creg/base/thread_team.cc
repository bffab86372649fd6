#include "creg/base/thread_team.h"

#include <system_error>
#include <utility>

namespace creg {

ThreadTeam::ThreadTeam(size_t threads) : asked_size_(threads) {
  try {
    while (helpers_.size() + 1 < threads) helpers_.emplace_back([this] { Serve(); });
  } catch (const std::system_error&) {
    return;
  }
}

ThreadTeam::~ThreadTeam() {
  {
    const std::lock_guard lock(mutex_);
    task_ = nullptr;
    ++loops_;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadTeam::ForEach(size_t count, const std::function<void(size_t)>& task) {
  {
    const std::lock_guard lock(mutex_);
    task_ = &task;
    count_ = count;
    next_ = 0;
    busy_ = helpers_.size();
    ++loops_;
  }
  changed_.notify_all();
  TakeTasks();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return busy_ == 0; });
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void ThreadTeam::Serve() {
  std::unique_lock lock(mutex_);
  for (uint64_t served = 0;; ++served) {
    changed_.wait(lock, [&] { return loops_ > served; });
    if (task_ == nullptr) return;
    lock.unlock();
    TakeTasks();
    lock.lock();
    if (--busy_ == 0) changed_.notify_all();
  }
}

void ThreadTeam::TakeTasks() {
  try {
    for (size_t i = next_++; i < count_; i = next_++) (*task_)(i);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    thrown_ = std::current_exception();
  }
}

}  // namespace creg
