#include "creg/base/writer_lock.h"

#include <pthread.h>

#include <cstdint>
#include <mutex>
#include <thread>

#include "creg/base/status_macros.h"

namespace creg {
namespace {

// How many forks lie between the first process and this one.
std::atomic<uint64_t> fork_depth = 0;

}  // namespace

struct WriterLock::State {
  uint64_t depth = fork_depth;
  std::mutex next_in_line;  // Whoever waits for `held` holds this, so that nobody overtakes it.
  std::mutex held;
  std::atomic<std::thread::id> holder = std::thread::id();
  std::unique_ptr<State> inherited;  // Other threads of a child may still be looking at it.
};

void WriterLock::Release::operator()(State* state) const {
  state->holder = std::thread::id();
  state->held.unlock();
}

WriterLock::WriterLock() : state_(new State) {
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { ++fork_depth; });
}

WriterLock::~WriterLock() { delete state_.load(); }

absl::StatusOr<WriterLock::Guard> WriterLock::Acquire() {
  CREG_ASSIGN_OR_RETURN(State* const state, StateOfThisProcess());
  if (state->holder == std::this_thread::get_id()) {
    return absl::FailedPreconditionError(
        "the index cannot be changed or saved from a callback of a call that changes or saves it");
  }
  const std::lock_guard waiting(state->next_in_line);
  state->held.lock();
  state->holder = std::this_thread::get_id();
  return Guard(state);
}

// A child inherits the mutexes as they were, but not the threads that would release them.
absl::StatusOr<WriterLock::State*> WriterLock::StateOfThisProcess() {
  State* state = state_.load();
  if (state->depth == fork_depth) return state;
  if (state->holder != std::thread::id()) {
    return absl::FailedPreconditionError(
        "this process was forked while another thread was changing or saving the index; it can "
        "search its copy, but not change or save it");
  }
  auto fresh = std::make_unique<State>();
  if (!state_.compare_exchange_strong(state, fresh.get())) return state;
  fresh->inherited.reset(state);
  return fresh.release();
}

}  // namespace creg
