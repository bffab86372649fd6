#ifndef CREG_SEARCH_SCRATCH_H_
#define CREG_SEARCH_SCRATCH_H_

#include <memory>
#include <utility>
#include <vector>

#include "creg/search/searcher.h"

namespace creg {

// Borrows the calling thread's search buffers, so that searches are const, share nothing and do not
// allocate. Searches that overlap, in a batch or by way of a filter or a custom distance, each get
// their own.
class Scratch {
 public:
  struct Buffers {
    Searcher searcher;
    QueryBuffer query;
    std::vector<Vertex> seeds;
    std::vector<Vertex> admitted;
    VisitedSet marks;
    Heap<std::greater<>> scanned;
    std::unique_ptr<Buffers> next_idle;
  };

  Scratch() : buffers_(Idle() ? std::move(Idle()) : std::make_unique<Buffers>()) {
    Idle() = std::move(buffers_->next_idle);
  }
  Scratch(const Scratch&) = delete;
  ~Scratch() {
    buffers_->next_idle = std::move(Idle());
    Idle() = std::move(buffers_);
  }

  Buffers* operator->() const { return buffers_.get(); }

 private:
  static std::unique_ptr<Buffers>& Idle() {
    thread_local std::unique_ptr<Buffers> buffers;
    return buffers;
  }

  std::unique_ptr<Buffers> buffers_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SCRATCH_H_
