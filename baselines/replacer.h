#ifndef BASELINES_REPLACER_H_
#define BASELINES_REPLACER_H_

#include <cstddef>
#include <set>
#include <span>
#include <string>

#include "absl/status/status.h"

namespace creg::baselines {

// `count` consecutive rows that leave an index, and as many that take their place.
struct Slice {
  size_t first_removed;
  size_t first_added;
  size_t count;
  std::span<const float> vectors;  // Of the added rows.
};

// What an Algorithm also derives from to take part in a streaming study.
class Replacer {
 public:
  virtual ~Replacer() = default;

  // Removes, and then adds. Called after a Build() that started from the finished index.
  virtual absl::Status Replace(const Slice& slice) = 0;
};

// The types whose algorithms are Replacers. Each adds its name where it registers.
inline std::set<std::string>& ReplacingTypes() {
  static auto* const names = new std::set<std::string>;
  return *names;
}

}  // namespace creg::baselines

#endif  // BASELINES_REPLACER_H_
