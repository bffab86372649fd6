#ifndef CREG_BASE_WRITER_LOCK_H_
#define CREG_BASE_WRITER_LOCK_H_

#include <atomic>
#include <memory>

#include "absl/status/statusor.h"

namespace creg {

// Makes the writers of an index take turns. Where a mutex would sleep for ever, this fails: when
// its own holder asks for it, and in a child that was forked while it was held. It is fair, so a
// thread cannot take it again and again while another waits.
class WriterLock {
  struct State;
  struct Release {
    void operator()(State* state) const;
  };

 public:
  using Guard = std::unique_ptr<State, Release>;

  WriterLock();
  WriterLock(const WriterLock&) = delete;
  ~WriterLock();

  absl::StatusOr<Guard> Acquire();

 private:
  absl::StatusOr<State*> StateOfThisProcess();

  std::atomic<State*> state_;
};

}  // namespace creg

#endif  // CREG_BASE_WRITER_LOCK_H_
