#ifndef BASELINES_FILTERER_H_
#define BASELINES_FILTERER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace creg::baselines {

// For each base row, 1 if a search may return it, and else 0.
using RowMask = std::vector<uint8_t>;

// How a library that offers both is told what a filter admits.
enum class FilterForm { kMask, kIds };

// What an Algorithm also derives from to take part in a filtered study: see AlgorithmType::filters.
// Neither call is timed.
class Filterer {
 public:
  virtual ~Filterer() = default;

  // Called once, after Load(), with every filter that the searches will use.
  virtual void PrepareFilters(const std::vector<RowMask>& masks, FilterForm form) = 0;

  // The searches that follow return only what the filter at this position admits.
  virtual void UseFilter(size_t position) = 0;
};

}  // namespace creg::baselines

#endif  // BASELINES_FILTERER_H_
