#ifndef CREG_SEARCH_SORTING_H_
#define CREG_SEARCH_SORTING_H_

#include <cstdint>
#include <vector>

#include "creg/search/scored.h"

namespace creg {

// Sorts the results of a search. A comparison sort mispredicts every other branch, so this one
// first deals them into buckets by distance. It allocates nothing once its buffers have grown.
class ResultSorter {
 public:
  void Sort(std::vector<Scored>& entries);

 private:
  bool Deal(std::vector<Scored>& entries);

  std::vector<Scored> dealt_;
  std::vector<uint32_t> starts_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SORTING_H_
