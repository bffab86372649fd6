#ifndef CREG_BASE_FAIR_MUTEX_H_
#define CREG_BASE_FAIR_MUTEX_H_

#include <mutex>

namespace creg {

// A mutex that a thread cannot take again and again while another waits for it.
class FairMutex {
 public:
  void lock() {
    const std::lock_guard next_in_line(turnstile_);
    held_.lock();
  }
  void unlock() { held_.unlock(); }

 private:
  std::mutex turnstile_;
  std::mutex held_;
};

}  // namespace creg

#endif  // CREG_BASE_FAIR_MUTEX_H_
