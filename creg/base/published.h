#ifndef CREG_BASE_PUBLISHED_H_
#define CREG_BASE_PUBLISHED_H_

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <list>
#include <memory>
#include <thread>
#include <utility>

namespace creg {

// Read-copy-update: readers pin the current value without a lock, while one writer at a time may
// put another in its place. A reader never waits, and the writer does all the freeing.
//
// Invariant: a value is freed only when its slot is not current and has no reader. A reader counts
// itself first and checks that the slot is current afterwards, so the writer cannot miss it. Slots
// are never freed, because a late reader may still touch their counts.
template <typename T>
class Published {
  struct Slot {
    std::unique_ptr<T> value;
    alignas(64) std::atomic<size_t> readers = 0;  // It has a cache line to itself.
  };

 public:
  // Keeps the value that was current at its construction alive.
  class Pin {
   public:
    explicit Pin(const Published& published)
        : slot_(published.current_.load()), counted_(!published.frozen_) {
      if (!counted_) return;
      for (++slot_->readers; slot_ != published.current_.load(); ++slot_->readers) {
        --slot_->readers;
        slot_ = published.current_.load();
      }
    }
    Pin(const Pin&) = delete;
    ~Pin() {
      if (counted_) --slot_->readers;
    }

    const T& operator*() const { return *slot_->value; }
    const T* operator->() const { return slot_->value.get(); }

   private:
    Slot* slot_;
    bool counted_;
  };

  explicit Published(std::unique_ptr<T> value) { Replace(std::move(value)); }

  // The rest is for the writer alone.

  T& current() const { return *current_.load()->value; }

  // Waits briefly for the readers of the previous value, and frees it. If a slow one keeps it,
  // FreeUnpinned() does so later.
  void Replace(std::unique_ptr<T> value) {
    auto vacant = std::ranges::find_if(slots_, [](const Slot& slot) { return !slot.value; });
    Slot& slot = vacant != slots_.end() ? *vacant : slots_.emplace_back();
    slot.value = std::move(value);
    const Slot* const previous = current_.exchange(&slot);
    for (int naps = 0; previous != nullptr && previous->readers > 0 && naps < kMostNaps; ++naps) {
      std::this_thread::sleep_for(kNap);
    }
    FreeUnpinned();
  }

  void FreeUnpinned() {
    for (Slot& slot : slots_) {
      if (slot.value && &slot != current_.load() && slot.readers == 0) slot.value.reset();
    }
  }

  // Promises that there will be no writer again, after which a pin costs nothing. No other thread
  // may be reading.
  void Freeze() {
    FreeUnpinned();
    frozen_ = true;
  }

 private:
  // Together these outlast an ordinary query, and the time slice of one that was pre-empted.
  static constexpr std::chrono::microseconds kNap{100};
  static constexpr int kMostNaps = 100;

  std::list<Slot> slots_;
  std::atomic<Slot*> current_ = nullptr;
  bool frozen_ = false;
};

}  // namespace creg

#endif  // CREG_BASE_PUBLISHED_H_
