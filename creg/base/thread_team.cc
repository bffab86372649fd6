#include "creg/base/thread_team.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace creg {

ThreadTeam::~ThreadTeam() {
  if (helpers_.empty()) return;
  {
    const std::lock_guard lock(mutex_);
    task_ = nullptr;
    ++loops_;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadTeam::ForEach(size_t count, absl::FunctionRef<void(size_t)> task) {
  if (size_ == 1 || count <= 1) {
    for (size_t i = 0; i < count; ++i) task(i);
    return;
  }
  if (loops_ == 0) StartHelpers();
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

void ThreadTeam::ForEachRange(size_t count, size_t length,
                              absl::FunctionRef<void(size_t, size_t)> task) {
  ForEach((count + length - 1) / length,
          [&](size_t i) { task(i * length, std::min(count, (i + 1) * length)); });
}

void ThreadTeam::StartHelpers() {
  try {
    while (helpers_.size() + 1 < size_) helpers_.emplace_back([this] { Serve(); });
  } catch (const std::system_error&) {
    return;
  }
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
    next_ = count_;
    const std::lock_guard lock(mutex_);
    if (!thrown_) thrown_ = std::current_exception();
  }
}

}  // namespace creg
