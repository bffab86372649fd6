#ifndef CREG_SEARCH_SEARCH_LEASE_H_
#define CREG_SEARCH_SEARCH_LEASE_H_

#include <memory>
#include <utility>
#include <vector>

#include "creg/search/searcher.h"

namespace creg {

// Borrows the calling thread's search buffers, so that searches are const, share nothing and do not
// allocate. A search started inside another, by a custom distance, gets buffers of its own.
class SearchLease {
 public:
  struct Buffers {
    Searcher searcher;
    QueryBuffer query;
    std::vector<Vertex> seeds;
    CheckedSet marks;
  };

  SearchLease() : buffers_(Idle() ? std::move(Idle()) : std::make_unique<Buffers>()) {}
  SearchLease(const SearchLease&) = delete;
  ~SearchLease() { Idle() = std::move(buffers_); }

  Buffers* operator->() const { return buffers_.get(); }

 private:
  static std::unique_ptr<Buffers>& Idle() {
    thread_local std::unique_ptr<Buffers> buffers;
    return buffers;
  }

  std::unique_ptr<Buffers> buffers_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SEARCH_LEASE_H_
