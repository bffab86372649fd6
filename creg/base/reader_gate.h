#ifndef CREG_BASE_READER_GATE_H_
#define CREG_BASE_READER_GATE_H_

#include <atomic>
#include <cstdint>
#include <mutex>
#include <shared_mutex>

namespace creg {

// Lets many readers in, or one writer. Unlike a bare std::shared_mutex it does not let a stream of
// readers starve the writer, and a reader may enter again.
class ReaderGate {
 public:
  class Entry {
   public:
    explicit Entry(const ReaderGate& gate) : outer_(Innermost()) {
      if (gate.open_for_good_) return;
      for (const Entry* entry = outer_; entry != nullptr; entry = entry->outer_) {
        if (entry->gate_ == &gate) return;
      }
      if (gate.closing_.load(std::memory_order_relaxed))
        const std::lock_guard wait(gate.turnstile_);
      gate.readers_.lock_shared();
      gate_ = &gate;
      Innermost() = this;
    }
    Entry(const Entry&) = delete;
    ~Entry() {
      if (gate_ == nullptr) return;
      Innermost() = outer_;
      gate_->readers_.unlock_shared();
    }

   private:
    static const Entry*& Innermost() {
      thread_local const Entry* entry = nullptr;
      return entry;
    }

    const Entry* outer_;
    const ReaderGate* gate_ = nullptr;
  };

  // Waits for the readers that are in, and keeps the others out.
  class Closure {
   public:
    explicit Closure(ReaderGate& gate) : gate_(gate), queue_(gate.turnstile_) {
      gate_.closing_.store(true, std::memory_order_relaxed);
      gate_.readers_.lock();
      ++gate_.closures_;
    }
    Closure(const Closure&) = delete;
    ~Closure() {
      gate_.readers_.unlock();
      gate_.closing_.store(false, std::memory_order_relaxed);
    }

   private:
    ReaderGate& gate_;
    std::lock_guard<std::mutex> queue_;
  };

  // There will be no writer again, so an entry costs nothing.
  void OpenForGood() { open_for_good_ = true; }

  // So far. For a reader that is in.
  uint64_t closures() const { return closures_; }

 private:
  mutable std::shared_mutex readers_;
  mutable std::mutex turnstile_;
  std::atomic<bool> closing_ = false;
  bool open_for_good_ = false;
  uint64_t closures_ = 0;
};

}  // namespace creg

#endif  // CREG_BASE_READER_GATE_H_
