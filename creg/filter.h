#ifndef CREG_FILTER_H_
#define CREG_FILTER_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>

namespace creg {

struct FilterRule;

// Which ids a search or an exploration may return: see SearchOptions::filter. Make it once, and use
// it for many queries, from any thread. Copies are cheap.
class Filter {
 public:
  // Both copy the ids, which need not be in the index.
  static Filter Only(std::span<const uint64_t> ids);
  static Filter Except(std::span<const uint64_t> ids);

  // Admits the ids i for which admitted[i] is true, and none beyond its end. It copies the mask.
  static Filter Mask(std::span<const bool> admitted);

  // `admits` may be asked about any id of the index, and more than once.
  // Where it admits few, Only() is much faster. An empty function admits all.
  static Filter Where(std::function<bool(uint64_t id)> admits);

  bool Admits(uint64_t id) const;

 private:
  friend struct FilterRule;
  explicit Filter(std::shared_ptr<const FilterRule> rule) : rule_(std::move(rule)) {}

  std::shared_ptr<const FilterRule> rule_;
};

}  // namespace creg

#endif  // CREG_FILTER_H_
